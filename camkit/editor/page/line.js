// The connection to the server, which holds the design's text and its history.
const ADDRESS = new URLSearchParams(location.search);
const TOKEN = ADDRESS.get("token");
const DESIGN = ADDRESS.get("design") ?? "1"; // "0" is the gallery
const MOST_AHEAD = 8; // messages that the server has not answered

const addressOf = (path, more = {}) => `${path}?${new URLSearchParams({ token: TOKEN, design: DESIGN, ...more })}`;
const openDesign = (design) => location.assign(addressOf("/", { design }));

// Names one drag, one visit to a field or one run of typing, whose changes are undone together.
const newGesture = () => crypto.randomUUID();

class Line {
  // `listeners` has a function for each topic, and "lost".
  constructor(listeners) {
    [this.sent, this.heard, this.waiting] = [0, 0, []];
    this.socket = new WebSocket(`ws://${location.host}${addressOf("/socket")}`);
    this.socket.onmessage = ({ data }) => {
      const message = JSON.parse(data);
      if (message.topic === "state") {
        this.heard = message.heard;
        this.flush();
      }
      listeners[message.topic](message);
    };
    this.socket.onopen = () => this.flush();
    this.socket.onclose = () => this.isLeaving || listeners.lost();
    addEventListener("pagehide", () => (this.flush(), (this.isLeaving = true)));
    addEventListener("pageshow", (event) => event.persisted && location.reload());
  }

  // Whether the server has taken in all that was sent.
  get isLevel() {
    return this.heard === this.sent && !this.waiting.length;
  }

  // While the server is busy with one step of a drag, only the newest of the next is kept. Typing runs further ahead.
  send(request, mayWait = false) {
    if (request.gesture && this.waiting.at(-1)?.gesture === request.gesture) this.waiting.pop();
    this.waiting.push(request);
    if (!request.gesture || this.sent - this.heard < (mayWait ? 1 : MOST_AHEAD)) this.flush();
  }

  flush() {
    if (this.socket.readyState !== WebSocket.OPEN) return;
    for (const request of this.waiting.splice(0)) {
      const isAnswered = !["gallery", "example"].includes(request.do);
      this.socket.send(JSON.stringify({ ...request, number: isAnswered ? ++this.sent : null }));
    }
  }
}
