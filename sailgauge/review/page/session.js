// One photo's states, for undo, and the requests that make and save them.

export async function ask(url, body) {
  const options = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(url, options).catch(() => {
    throw new Error("sailgauge review is not running; start it again with --port " + location.port);
  });
  const answer = await response.json();
  if (!response.ok) throw Object.assign(new Error(answer.error), { wantsPoint: answer.wants_point });
  return answer;
}

export class Session {
  #past = [];
  #future = [];
  #saved;

  static async open(id) {
    return new Session(`photos/${id}`, await ask(`photos/${id}`));
  }

  constructor(url, state) {
    this.url = url;
    this.sha256 = state.sha256;
    this.state = this.#saved = state;
  }

  get unsaved() {
    return this.state !== this.#saved && !(this.state.as_found && this.#saved.as_found);
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  async edit(edit) {
    this.#advance(await ask(`${this.url}/edit`, { sha256: this.sha256, trace: this.state.trace, edit }));
  }

  async restart() {
    this.#advance(await ask(`${this.url}/found`));
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  async save() {
    const state = this.state;
    const { note } = await ask(`${this.url}/save`, { sha256: this.sha256, trace: state.as_found ? null : state.trace });
    this.#saved = state;
    return note;
  }

  #advance(state) {
    this.#future = [state];
    this.redo();
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.state = from.pop();
  }
}
