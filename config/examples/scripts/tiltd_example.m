function trials = tiltd_example(plan, url)
% TILTD_EXAMPLE  Queue trials on a tiltd service, drive a field, and load the results.
%
%   trials = tiltd_example()            with "tiltd serve" running on this computer
%   trials = tiltd_example(plan, url)
%
% The result has an element for each trial, with the keys of its trial_finished event.
% Written for MATLAB R2016b or later, and tested in Octave 7. Requests go through curl, since
% Octave's webwrite cannot send JSON. If the service has a token, put it in $TILTD_TOKEN.

  if nargin < 1, plan = 'column-3.yaml'; end
  if nargin < 2, url = 'http://127.0.0.1:8458/'; end
  api = [regexprep(url, '/$', '') '/api/v1'];

  run = run_trials(api, plan);
  drive_fields(api);
  trials = load_trials(api, run);
  fprintf('%d trials took %.2f s on average\n', numel(trials), mean([trials.rig_seconds]));
end

function id = run_trials(api, plan)
  request = struct('plan_file', plan, 'trials', 3, 'tags', struct('made_by', 'matlab'));
  queued = call(api, 'POST', '/runs', request);
  run = finish(api, queued.id);
  rigs = {'real', 'virtual'};
  fprintf('%d of %d trials succeeded on the %s rig\n', run.succeeded, run.trials, ...
          rigs{1 + run.virtual});
  id = run.id;
end

function drive_fields(api)
  program = sprintf(['format: 1\nname: spin\nsegments:\n' ...
                     '  - {seconds: 1, rotate: {plane: xy, mT: 3, hz: 2}}\n']);
  started = call(api, 'POST', '/fields', struct('program', program));
  played = finish(api, started.id);
  fprintf('The program drew at most %.2f A\n', played.peak_current_A);

  % A live field lapses after half a second, so a script that dies leaves no coil on.
  opened = call(api, 'POST', '/live-fields', struct());
  live = ['/live-fields/' opened.id];
  for toward_deg = 0:30:330
    call(api, 'POST', live, struct('pull', struct('toward_deg', toward_deg, 'mT_m', 300)));
    pause(0.1);
  end
  ended = call(api, 'DELETE', live, []);
  if ended.coils_off
    disp('The coils are off');
  else
    disp('Zero current is unconfirmed');
  end
end

function trials = load_trials(api, id)
  lines = strsplit(ask(api, 'GET', ['/runs/' id '/files/events.jsonl'], []), newline);
  finished = lines(~cellfun(@isempty, strfind(lines, '"event":"trial_finished"')));
  trials = cellfun(@jsondecode, finished);
end

% Waits for a run or a field program. Its stream of events ends when it does.
function result = finish(api, id)
  ask(api, 'GET', ['/runs/' id '/events'], []);
  result = call(api, 'GET', ['/runs/' id], []);
  if ~strcmp(result.state, 'completed')
    error('tiltd:ended', '%s: %s: %s', id, result.state, result.message);
  end
end

function answer = call(api, method, route, body)
  answer = jsondecode(ask(api, method, route, body));
end

% All of the request goes into curl's own file of options, so no shell reads any of it.
function text = ask(api, method, route, body)
  options = {'url', [api route]; 'request', method; 'write-out', '%{http_code}'};
  if isstruct(body), options(end + 1, :) = {'data-binary', jsonencode(body)}; end
  token = getenv('TILTD_TOKEN');
  if ~isempty(token), options(end + 1, :) = {'header', ['Authorization: Bearer ' token]}; end

  name = tempname();
  file = fopen(name, 'w', 'native', 'UTF-8');
  tidy = onCleanup(@() delete(name));
  for row = 1:size(options, 1)
    fprintf(file, '%s = "%s"\n', options{row, 1}, ...
            strrep(strrep(options{row, 2}, '\', '\\'), '"', '\"'));
  end
  fclose(file);
  [failed, output] = system(['curl --silent --config "' name '"']);
  if failed, error('tiltd:silent', 'no answer from %s (curl: %d)', api, failed); end

  text = output(1:end - 3);
  if output(end - 2) ~= '2'
    refusal = jsondecode(text);
    error('tiltd:refused', '%s', refusal.error);
  end
end
