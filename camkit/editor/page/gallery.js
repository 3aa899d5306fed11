// The examples to start from, and files that are dropped on the page.
const SHELVES = {
  "three-center": "Three-center cams",
  carrier: "Program carriers",
  plate: "Plate cams",
  barrel: "Barrel cams",
  imported: "Drawn and measured cams",
  linkage: "Linkages",
  part: "Single parts",
  foot: "Presser feet",
};

function showGallery(examples, open) {
  const card = ([name, , about]) =>
    element(
      "button",
      { class: "card", "data-example": name, onclick: () => open(name) },
      shape("svg"),
      element("b", {}, name),
      element("span", {}, about.replaceAll("`", "")),
    );
  const kinds = new Set([...Object.keys(SHELVES), ...examples.map(([, kind]) => kind)]);
  const shelves = [...kinds].flatMap((kind) => [
    element("h2", {}, SHELVES[kind] ?? kind),
    element("div", { class: "shelf" }, examples.filter((example) => example[1] === kind).map(card)),
  ]);
  byId("shelves").replaceChildren(...shelves);
}

function showThumbnail({ name, view }) {
  const svg = all(".card").find((card) => card.dataset.example === name)?.firstChild;
  const [left, low, right, high] = view.scenes[0].box;
  svg?.setAttribute("viewBox", `${left} ${-high} ${right - left} ${high - low}`);
  svg?.replaceChildren(shape("g", { transform: "scale(1 -1)" }, new Cast(view, view.scenes[0]).actors));
}

// A dropped file opens as a design of its own, so the one in hand stays as it is.
function takeDroppedFiles(refuse) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  addEventListener(
    "dragover",
    (event) => hasFiles(event) && (event.preventDefault(), (byId("dropping").hidden = false)),
  );
  addEventListener("dragleave", (event) => event.relatedTarget || (byId("dropping").hidden = true));
  addEventListener("drop", async (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    byId("dropping").hidden = true;
    const [file, ...others] = event.dataTransfer.files;
    if (!file || others.length) return refuse("Drop one file at a time.");
    if (file.size > GIVEN.mostDropped * 2 ** 20)
      return refuse(`${file.name} is larger than the limit of ${GIVEN.mostDropped} MB.`);
    try {
      const body = await file.arrayBuffer();
      const answer = await (await fetch(addressOf("/drop", { name: file.name }), { method: "POST", body })).json();
      if (answer.error) refuse(answer.error);
      else openDesign(answer.design);
    } catch {
      refuse(`${file.name} could not be read. It may be a folder.`);
    }
  });
}
