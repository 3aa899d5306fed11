"use strict";
// Shows frames that were computed with the report. It does no mechanics of its own.
const data = JSON.parse(document.getElementById("data").textContent);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [slider, playButton, angleText] = ["frame", "play", "angle"].map((id) => document.getElementById(id));
const [actors, overlays, figures] = [".actor", ".overlay", "figure"].map((selector) => all(selector));
const readouts = all(".panel").flatMap((panel, n) =>
  all("output", panel).map((output, series) => [output, data.readings[n][series].split(" ")]));
const [first, last] = [data.degrees[0], data.degrees.at(-1)];
const SECONDS_A_TURN = data.degrees.length > 700 ? 24 : 6;
let playing = null;

function show(frame) {
  const degrees = data.degrees[frame];
  slider.value = frame;
  angleText.value = `${degrees.toFixed(2)}°`;
  actors.forEach((actor, n) => {
    const [x, y, turn] = data.poses[n].map((column) => column[frame] ?? column[0]);
    actor.setAttribute("transform", `translate(${x} ${y}) rotate(${turn})`);
  });
  overlays.forEach((overlay, n) => overlay.firstChild.setAttribute("d", data.overlays[n][frame]));
  for (const figure of figures) {
    const share = (degrees - figure.dataset.start) / (figure.dataset.end - figure.dataset.start);
    for (const cursor of all(".cursor", figure)) cursor.style.left = `${100 * share}%`;
  }
  for (const [output, values] of readouts) output.value = values[frame];
}

function nearest(degrees) {
  const away = (frame) => Math.abs(((data.degrees[frame] - degrees + 900) % 360) - 180);
  return data.degrees.reduce((best, _, frame) => (away(frame) < away(best) ? frame : best), 0);
}

function setPlaying(wanted) {
  cancelAnimationFrame(playing);
  playing = null;
  playButton.textContent = wanted ? "Pause" : "Play";
  playButton.setAttribute("aria-pressed", wanted);
  if (!wanted) return;
  const [began, from] = [performance.now(), data.degrees[slider.value] - first];
  const step = (now) => {
    const turned = (Math.max(0, now - began) / 1000 / SECONDS_A_TURN) * (last - first);
    show(nearest(first + ((from + turned) % (last - first))));
    playing = requestAnimationFrame(step);
  };
  playing = requestAnimationFrame(step);
}

function stopAt(frame) {
  setPlaying(false);
  show((frame + data.degrees.length) % data.degrees.length);
}

playButton.addEventListener("click", () => setPlaying(playing === null));
slider.addEventListener("input", () => stopAt(Number(slider.value)));
document.getElementById("replacement")?.addEventListener("change", (event) => {
  for (const overlay of overlays) overlay.setAttribute("visibility", event.target.checked ? "visible" : "hidden");
});
document.addEventListener("click", (event) => {
  const [marked, plot] = ["[data-angle]", ".plot"].map((selector) => event.target.closest(selector));
  if (marked) {
    stopAt(nearest(Number(marked.dataset.angle)));
    if (!plot) slider.scrollIntoView({ block: "nearest" });
  } else if (plot) {
    const [box, { start, end }] = [plot.getBoundingClientRect(), plot.closest("figure").dataset];
    stopAt(nearest(Number(start) + ((event.clientX - box.left) / box.width) * (end - start)));
  }
});
document.addEventListener("keydown", (event) => {
  const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (way) stopAt(Number(slider.value) + way * (event.shiftKey ? 10 : 1));
  else if (event.key === " " && !event.target.closest("button, a, [type=checkbox]")) setPlaying(playing === null);
  else return;
  event.preventDefault();
});
show(0);
