// What the service answers, as docs/api.md describes it. Only the type checker reads this file.

type Pair = [number, number];
type Tile = { x: number; y: number; colour: "R" | "B" | null; angle_deg?: number };
type PlacedTile = Tile & { corners_px: Pair[] };
type Coil = { name: string; drive: number; current_A: number; temperature_C: number };
type Rig = { connected: boolean; coil_state: string; latched: boolean; limit_C: number; coils: Coil[] };
type Job = { id: string; kind: string; plan_name: string; trials: number; held: boolean; resume: boolean };
type Trial = { trial: number; success: boolean; success_rate: number; interval95: Pair };
type NextStep = { action: string; label: string; run: string | null };
type Queued = { id: string; warning?: string };

interface Rate {
  trials: number;
  succeeded: number;
  interval95: Pair;
}

interface Run extends Rate {
  id: string;
  kind: "run" | "sweep" | "field";
  plan_name: string;
  state: string;
  message: string;
  virtual: boolean;
  resumable: boolean;
  record: boolean;
  started_at: string;
  elapsed_s: number;
  rig_seconds: number;
  open_loop_s: number | null;
  planned_trials: number;
  steps: number;
  no_verdict: number;
  unfinished_trial: number | null;
  notes: string;
  tags: Record<string, string>;
  causes: Record<string, number>;
  keys?: string[];
  points?: { id: string; values: string[]; run: Run | null }[];
  peak_current_A?: number | null;
}

interface Status {
  state: string;
  message: string;
  warning: string;
  next_step: NextStep | null;
  alerts: { count: number; last: string };
  virtual: boolean;
  paused: boolean;
  rig: Rig;
  run: Run | null;
  sweep: { id: string; points: number; point: number | null; label: string; trials_left: number } | null;
  field: { id: string; name: string; remaining_s: number | null } | null;
  progress: { trial: number; step: number; first_step: number; moves: string; remaining_s: number | null } | null;
  loading: { red: number; blue: number; remove: number; tiles: number } | null;
  queue: Job[];
}

interface Live {
  sequence: number;
  image: string;
  note: string;
  maze_px: Pair[];
  pixels_per_cell: number;
  expected: (PlacedTile & { seen: boolean })[];
  observed: (Tile & { centre_px: Pair })[];
  loading: { place: PlacedTile[]; remove: PlacedTile[] } | null;
}

interface Step {
  step: number;
  move: string;
  verdict: string;
  finding: string;
  frame: string;
  duration_s: number;
  observed: Tile[];
  simulated: Tile[];
  missing: Pair[];
  unexpected: Pair[];
}

type Replay = { board: string[]; loaded: Tile[]; diverged_step: number | null; steps: Step[] };

interface Group extends Rate {
  label: string;
  virtual: boolean;
  runs: number;
  no_verdict: number;
  rig_seconds: number;
  tags: Record<string, string>;
  conditions: Record<string, string>;
  causes: Record<string, number>;
  directories: string[];
}

interface Task<Result> {
  state: "none" | "waiting" | "working" | "done" | "failed";
  messages: string;
  result: Result | null;
}

interface Design extends Task<{ predicted_success?: number | null }> {
  plan: string;
  name: string;
  steps: number;
  tiles: string;
  board: string[];
  loaded: Tile[];
}

interface Prediction extends Rate {
  tiles: string;
  failures: { step: number; cause: string; cell: Pair | null; count: number }[];
}

type Checkup = { checks: { check: string; status: string; message: string }[] };
type Calibration = { rig_keys?: Record<string, string> };
