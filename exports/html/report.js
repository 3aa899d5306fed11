// Starts report.html.
const PRINTED_STAGE = [275, 305]; // px that report.css gives it on A4; a print waits for no script to measure that
const player = new Player();
player.show(JSON.parse(byId("view").textContent));

// The history keeps the state, so that the page is as it was after a link and Back. Browsers limit how often.
if (history.state?.window) player.restore(history.state);
const remember = () => history.replaceState(player.state, "");
let remembering;
player.onChange = () => {
  clearTimeout(remembering);
  remembering = setTimeout(remember, 200);
};
addEventListener("beforeunload", remember);

let widthNow = 0;
new ResizeObserver(([{ contentRect }]) => {
  if (contentRect.width !== widthNow) requestAnimationFrame(() => stackWideTables(document));
  widthNow = contentRect.width;
}).observe(document.querySelector("main"));
stackWideTables(document);
let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details:not([open])");
  for (const group of folded) group.open = true;
  player.setPlaying(false);
  player.stage.layOut(...PRINTED_STAGE);
  for (const section of all(".stacked")) section.classList.remove("stacked");
});
addEventListener("afterprint", () => {
  for (const group of folded) group.open = false;
  player.stage.layOut();
  stackWideTables(document);
});

// See `carried` in files.py.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[download][title]");
  const packed = link && location.protocol === "file:" && JSON.parse(byId("carried").textContent)[link.title];
  if (!packed) return;
  event.preventDefault();
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const file = new Blob([await new Response(stream).arrayBuffer()], { type: "application/octet-stream" });
  element("a", { href: URL.createObjectURL(file), download: link.title.split("/").pop() }).click();
});
