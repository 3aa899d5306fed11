// The card that says what came of saving, smoothing, optimizing or building.
class Notices {
  constructor(send) {
    this.send = send;
    byId("dismiss").addEventListener("click", () => this.close());
  }

  close() {
    byId("notice").hidden = true;
  }

  // One that is about a revision, as a build's links are, goes when that does.
  closeUnlessOf(revision) {
    if (this.revision !== undefined && this.revision !== revision) this.close();
  }

  show({ lines, isBad, tables, proposals, mayForce, archive, report, downloads, revision }) {
    const built = (name) => `/built/${TOKEN}/${name.split("/").map(encodeURIComponent).join("/")}`;
    const button = (label, request) =>
      element("button", { onclick: () => this.send({ ...request, keepsNotice: true }) }, label);
    const download =
      archive && element("a", { href: built(archive), download: "" }, `Download ${archive.split("/").pop()}`);
    const actions = [
      download,
      report && element("a", { href: built(report), target: "_blank" }, "Open the report"),
      mayForce && button("Build anyway, stamped not for manufacture", { do: "build", force: true }),
      ...(proposals ?? []).map((text, place) => button(`Proposal ${place + 1}`, { do: "text", text })),
    ].filter(Boolean);
    const figures = element("div");
    figures.innerHTML = tables ?? ""; // from the server's templates, which escape every name
    byId("notice-body").replaceChildren(
      ...lines.map((line) => element("p", {}, line)),
      actions.length ? element("p", {}, actions) : "",
      figures,
    );
    byId("notice").className = isBad ? "bad" : "";
    byId("notice").hidden = false;
    this.revision = revision;
    stackWideTables(figures);
    if (downloads) download.click();
  }
}
