/** Folds the rows of a group, or of a window, into a state, and then into a result. */
export interface Fold<State, Cell> {
  readonly start: () => State;
  readonly add: (state: State, cells: readonly Cell[]) => State;
  readonly result: (state: State) => unknown;
}

interface Progress<State, Cell> {
  state: State;
  readonly rows: (readonly Cell[])[];
  /** Whether rows have left the frame since the state was made. */
  stale: boolean;
}

/**
 * better-sqlite3's options for an aggregate that skips rows with a null. As a window it keeps its rows, to start again
 * when one leaves the frame: taking a value back out of a running sum of squares would lose precision.
 */
export function aggregateOf<State, Cell>({ start, add, result }: Fold<State, Cell>, isWindow: boolean): object {
  const inverse = (progress: Progress<State, Cell>, ...cells: (Cell | null)[]): void => {
    if (cells.includes(null)) return;
    progress.rows.shift();
    progress.stale = true;
  };
  return {
    start: (): Progress<State, Cell> => ({ state: start(), rows: [], stale: false }),
    step(progress: Progress<State, Cell>, ...cells: (Cell | null)[]): void {
      if (cells.includes(null)) return;
      if (isWindow) progress.rows.push(cells as Cell[]);
      if (!progress.stale) progress.state = add(progress.state, cells as Cell[]);
    },
    result(progress: Progress<State, Cell>): unknown {
      if (progress.stale) progress.state = progress.rows.reduce(add, start());
      progress.stale = false;
      return result(progress.state);
    },
    ...(isWindow && { inverse }),
  };
}
