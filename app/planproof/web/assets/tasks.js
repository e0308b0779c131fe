// Calls to the server, and the bar that follows its long work.

const STAGES = { start: "starting", load: "loading", plan: "breaking the plan down", simulate: "simulating", analyse: "finding the causes", replicate: "weighing the risk", forecast: "looking back", fit: "fitting it in", store: "storing", show: "drawing", search: "simulating candidates", write: "writing" };

class Refusal extends Error {
  constructor(problems) {
    super(problems[0].message);
    this.problems = problems;
  }
}

async function call(path, body, method = body === undefined ? "GET" : "POST") {
  const isJson = !(body instanceof Blob);
  const headers = { "X-PlanProof": "1", ...(isJson && { "Content-Type": "application/json" }) };
  const response = await fetch(`/api/${path}`, { method, headers, body: isJson ? JSON.stringify(body) : body }).catch(() => {
    // A browser refuses to send a file that has changed since it was chosen.
    throw new Refusal([{ message: isJson ? "PlanProof does not answer; check that it still runs" : `${body.name} could not be sent; choose the files again` }]);
  });
  const answer = await response.json().catch(() => ({ problems: [{ message: `the server failed (${response.status}); see its log` }] }));
  if (!response.ok) throw new Refusal(answer.problems);
  return answer;
}

const asSentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}${/[.?]$/.test(text) ? "" : "."}`;

function listProblems(host, problems) {
  const field = (title, name, className = "") => column(title, problems.map((each) => each[name]), (value) => value ?? "", className);
  const columns = [field("File or table", "file", "wrap"), field("Row", "row", "number"), field("Column", "column"), field("Value", "value", "wrap"), field("What is wrong", "message", "wrap wide")];
  if (problems.some((each) => each.file)) new PagedTable(host, columns).show(range(problems.length));
  else host.replaceChildren(...problems.map(({ message }) => element("p", {}, asSentence(message))));
}

const taskBar = {
  host: document.getElementById("task"),
  mayLeave: () => true,

  show(words, { done, link, problems = [], mayCancel = true } = {}) {
    const [status, progress, anchor, cancel, close] = this.host.querySelector(".controls").children;
    if (status.textContent !== words) status.textContent = words;
    status.className = problems.length ? "missed" : "";
    progress.value = done ?? 0;
    progress.hidden = done == null;
    cancel.hidden = done == null || !mayCancel;
    close.hidden = done != null;
    Object.assign(anchor, { hidden: !link, href: link ?? "", textContent: "Open it" });
    cancel.onclick = () => this.attempt(() => call("cancel", {}));
    close.onclick = () => (this.host.hidden = true);
    listProblems(this.host.querySelector(".problems"), problems);
    this.host.hidden = false;
  },

  // Shows the problems if the server refuses, and returns them.
  async attempt(action) {
    try {
      await action();
      return [];
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.show("That did not work.", error);
      return error.problems;
    }
  },

  start(path, body) {
    return this.attempt(async () => this.follow(await call(path, body), true));
  },

  // Only the page that started a task moves on to its outcome.
  async follow(state, isOurs) {
    const { number, title } = state;
    while (state.status === "running" && state.number === number) {
      this.show(`${title}: ${STAGES[state.stage] ?? "working"}`, state);
      await new Promise((resume) => setTimeout(resume, 300));
      state = await call("task");
    }
    if (state.status === "running") return this.follow(state, false);
    if (state.status === "failed") return this.show(`${title}: ${countOf(state.count ?? state.problems.length, "problem")}. ${state.note ?? ""}`, { problems: state.problems });
    this.show(`${title}: ${state.status}. ${(state.status === "cancelled" && state.note) || ""}`, { link: state.url });
    if (!state.url || !isOurs || !(state.is_download || this.mayLeave())) return;
    // The same address again would be a reload, which comes back to where the page was scrolled.
    const next = new URL(state.url, location);
    if (next.pathname === location.pathname && !state.is_download) next.searchParams.set("at", Date.now());
    location.assign(next);
  },
};
