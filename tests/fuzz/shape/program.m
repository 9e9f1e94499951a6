function f(p)
% p = [1 1; 1 2];
if nargin < 1, p = uint8([1 1; ...
 1 2]');
end
G.colormap = [1,1,1; 0,0,0];
p(1,:) = [];
