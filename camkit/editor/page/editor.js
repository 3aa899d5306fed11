// Starts the editor, and keeps its panes in step with what the server says.
const SLOW = 400; // ms after which a check shows its progress
const [NARROWEST_PANE, NARROWEST_RESULTS] = [220, 520]; // px
const CAMS = ["three-center", "carrier", "plate", "barrel", "imported"];
const TASKS = { smooth: "Smoothing", optimize: "Optimizing", build: "Building" };

class Editor {
  constructor() {
    const send = (request, mayWait) => this.send(request, mayWait);
    this.notices = new Notices(send);
    this.player = new Player();
    this.form = new Form(send);
    this.text = new TextPane((text, gesture) => send({ do: "text", text, gesture }));
    this.handles = new Handles(this.player, send, (remark) => this.notices.show({ lines: [remark] }));
    this.solid = new SolidView((stem) => send({ do: "solid", stem }));
    this.player.moreScenes = [{ key: "3D", label: "3D", node: this.solid.node }];
    this.player.onChange = () => this.solid.isShown === this.solid.node.hidden && this.showStatus();
    this.form.onSlidden = () => this.showDraft();
    [this.outcome, this.task, this.changedAt] = [null, null, performance.now()];
    this.line = new Line({
      designs: ({ names }) => this.showDesigns(names),
      gallery: ({ examples }) => showGallery(examples, (name) => send({ do: "example", name })),
      thumbnail: ({ content }) => showThumbnail(content),
      opened: ({ design }) => openDesign(design),
      state: (state) => this.takeState(state),
      result: (result) => this.takeResult(result),
      error: (error) => this.takeError(error),
      pinned: ({ content }) => this.takePinned(content),
      solid: (answer) => this.takeSolid(answer),
      task: (task) => ((this.task = task.name ? task : null), this.showStatus()),
      notice: (notice) => this.takeNotice(notice),
      lost: () => this.lose(),
    });
    this.listen();
  }

  send(request, mayWait = false) {
    const isEdit = ["text", "set", "add", "split", "retype", "remove", "undo", "redo", "settle"].includes(request.do);
    if ((isEdit || request.do === "save") && !request.keepsNotice) this.notices.close(); // it would soon be untrue
    if (isEdit && !(request.isTyped && request.gesture === this.typing?.gesture)) {
      this.typing = request.isTyped
        ? { gesture: request.gesture, shownBefore: this.shown, solidBefore: this.solid.loaded }
        : null;
    }
    if (["text", "undo", "redo", "settle"].includes(request.do)) this.form.forget();
    if (isEdit) {
      this.handles.setUsable(this.handles.areUsable && Boolean(request.isDrag));
      this.isEditing = true;
      this.wasDragged = Boolean(request.isDrag);
    }
    this.line.send({ ...request, revision: this.state?.revision ?? 0 }, mayWait);
    if (isEdit) this.showStatus();
  }

  // That of the text on the screen; null while the server has not yet seen that text.
  get revision() {
    return this.isEditing ? null : this.state?.revision;
  }

  showDesigns(names) {
    const isOpen = DESIGN in ["gallery", ...names] && DESIGN !== "0";
    const options = names.map((name, place) =>
      element("option", { value: place + 1, selected: DESIGN === String(place + 1) }, name),
    );
    byId("designs").replaceChildren(...(isOpen ? [] : [element("option", { value: 0 }, "Open designs…")]), ...options);
    byId("designs").hidden = !names.length;
    byId("work").hidden = !isOpen;
    if (!isOpen && byId("gallery").hidden) this.send({ do: "gallery" });
    byId("gallery").hidden = isOpen;
  }

  takeState(state) {
    this.state = state;
    if (this.line.isLevel) this.isEditing = false;
    document.title = `${state.isChanged ? "• " : ""}${state.name} – camkit`;
    byId("saved").textContent = !state.isFiled ? "Not saved yet" : state.isChanged ? "Not saved" : "Saved";
    byId("saved").classList.toggle("changed", state.isChanged);
    byId("undo").disabled = !state.canUndo;
    byId("redo").disabled = !state.canRedo;
    byId("conflict").hidden = !state.isInConflict;
    byId("smooth").disabled = !CAMS.includes(folded(state.data?.kind).replace("centre", "center"));
    this.notices.closeUnlessOf(state.revision);
    this.showDraft();
    this.showStatus();
  }

  // While the user is ahead of the server, what they are typing into must not be set back.
  showDraft() {
    const isAhead = !this.line.isLevel;
    if (!isAhead || document.activeElement !== this.text.box) this.text.show(this.state.text);
    if (!isAhead || !this.form.root.contains(document.activeElement)) this.form.show(this.state.data);
  }

  takeResult(result) {
    this.showResult(result.content);
    this.takeOutcome(result);
  }

  // On the way to a bad 150, the good 15 was never meant. So the picture goes back to that before the field.
  takeError(error) {
    const before = this.typing?.shownBefore;
    if (before && before !== this.shown) this.showResult(before);
    this.takeOutcome(error);
  }

  takeSolid(answer) {
    this.solid.answer = answer;
    this.solid.load(answer.content ?? this.typing?.solidBefore);
    this.showStatus();
  }

  showResult(shown) {
    const { view, summary, tables, stills, handles } = (this.shown = shown);
    // From the server's templates, which escape every name.
    for (const [id, html] of Object.entries({ summary, tables, stills })) byId(id).innerHTML = html;
    const tabs = [["Tables", "tables"], ...(stills ? [["Pictures", "stills"]] : [])];
    byId("stills").hidden = true;
    this.player.moreTabs = tabs.map(([label, id]) => ({ key: `${label} tab`, label, node: byId(id) }));
    this.handles.groups = handles;
    this.player.show(view, this.pinned?.view);
    stackWideTables(byId("results"));
  }

  takeOutcome(outcome) {
    this.outcome = outcome;
    this.showStatus();
  }

  takePinned(pinned) {
    this.pinned = pinned;
    byId("pin").setAttribute("aria-pressed", Boolean(pinned));
    byId("pin").textContent = pinned ? "Unpin" : "Pin";
    byId("pinned-text").textContent = byId("pinned-text").title = pinned ? `Pinned, dashed: ${pinned.verdict}` : "";
    if (this.shown) this.player.show(this.shown.view, pinned?.view);
  }

  takeNotice(notice) {
    if (notice.about === "save" && byId("naming").open && notice.isBad)
      return void (byId("naming-fault").textContent = notice.lines[0]);
    if (notice.about === "save") byId("naming").close();
    if (notice.about === "optimize" && this.state.data && !this.state.data.optimize)
      this.form.reveal(["optimize"], true);
    this.notices.show(notice);
  }

  showStatus() {
    const isAnswered = this.outcome?.revision === this.revision;
    const state = this.isLost
      ? "lost"
      : !isAnswered
        ? "working"
        : this.outcome.topic === "error"
          ? "refused"
          : "current";
    if (state === "working" && byId("results").dataset.state !== "working") this.changedAt = performance.now();
    const waited = state === "working" ? performance.now() - this.changedAt : 0;
    Object.assign(byId("results").dataset, { state, revision: this.outcome?.revision ?? "" });
    const earlier = this.shown ? " What is shown is of an earlier text." : "";
    const words = {
      current: "Up to date",
      working: `Working${waited > 2000 ? `, ${Math.floor(waited / 1000)} s` : ""}…${earlier}`,
      refused: `This text makes no design.${this.shown ? " What is shown is of an earlier one that did." : ""}`,
      lost: "Not connected",
    };
    const task = !this.isLost && this.task;
    byId("status-text").textContent = task ? `${TASKS[task.name]}… ${task.doing}` : words[state];
    byId("stop").hidden = !task;
    byId("progress").hidden = !task && waited < SLOW;
    if (task?.total) filled(byId("progress"), { max: task.total, value: task.done }, []);
    else byId("progress").removeAttribute("value");
    clearTimeout(this.ticking);
    if (state === "working") this.ticking = setTimeout(() => this.showStatus(), SLOW / 2);

    // The marks of a fault stay until the next answer, so that the form does not jump at each keystroke.
    const fault = this.outcome?.topic === "error" ? this.outcome : null;
    if (fault !== this.fault && (isAnswered || !fault)) {
      this.fault = fault;
      byId("refusal").hidden = !fault;
      byId("refusal").textContent = fault?.text ?? "";
      if (fault) byId("side").scrollTop = 0;
      this.form.setFault(fault);
      this.text.setFault(fault?.line);
    }
    byId("pin").disabled = !this.pinned && state !== "current";
    if (state === "current" || this.isLost || !(this.wasDragged || this.handles.held))
      this.handles.setUsable(state === "current");
    this.solid.update(this.revision);
  }

  lose() {
    this.isLost = true;
    byId("lost").hidden = false;
    this.text.box.readOnly = true;
    for (const id of ["bar", "form", "gallery", "conflict"]) byId(id).inert = true;
    this.showStatus();
  }

  save(asksName) {
    if (!asksName && this.state.isFiled) return this.send({ do: "save" });
    byId("new-name").value = this.state.name;
    byId("naming-fault").textContent = "";
    byId("naming").showModal();
    byId("new-name").setSelectionRange(0, this.state.name.replace(/\.toml$/i, "").length);
  }

  listen() {
    const clicks = {
      examples: () => openDesign(0),
      save: () => this.save(false),
      "save-as": () => this.save(true),
      "naming-cancel": () => byId("naming").close(),
      pin: () => this.send({ do: this.pinned ? "unpin" : "pin" }),
      "take-theirs": () => this.send({ do: "settle", takeTheirs: true }),
      "keep-mine": () => this.send({ do: "settle", takeTheirs: false }),
    };
    for (const name of ["undo", "redo", "stop"]) clicks[name] = () => this.send({ do: name });
    for (const name of Object.keys(TASKS)) clicks[name] = () => (this.notices.close(), this.send({ do: name }));
    for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", act);
    byId("designs").addEventListener("change", (event) => openDesign(event.target.value));
    byId("naming-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.send({ do: "save", name: byId("new-name").value });
    });
    // By the key's place too, so that it works with any layout of the keyboard.
    document.addEventListener("keydown", (event) => {
      const letter = /^[a-z]$/i.test(event.key) ? event.key.toLowerCase() : event.code.replace("Key", "").toLowerCase();
      const act = { s: event.shiftKey ? "save-as" : "save", z: event.shiftKey ? "redo" : "undo", y: "redo" }[letter];
      if (
        !act ||
        !(event.ctrlKey || event.metaKey) ||
        event.altKey ||
        !this.state ||
        this.isLost ||
        byId("naming").open
      )
        return;
      event.preventDefault();
      clicks[act]();
    });
    for (const divider of all(".divider"))
      divider.addEventListener("pointerdown", (start) => {
        const [pane, width] = [divider.previousElementSibling, divider.previousElementSibling.offsetWidth];
        const most = Math.max(width, width + byId("results").offsetWidth - NARROWEST_RESULTS);
        start.preventDefault();
        followPointer(
          (event) => (pane.style.flexBasis = `${clamp(width + event.clientX - start.clientX, NARROWEST_PANE, most)}px`),
        );
      });
    let widths = "";
    const resizing = new ResizeObserver(() => {
      const now = ["summary", "tables"].map((id) => byId(id).clientWidth).join();
      if (now !== widths) requestAnimationFrame(() => stackWideTables(byId("results")));
      widths = now;
    });
    for (const id of ["summary", "tables"]) resizing.observe(byId(id));
    takeDroppedFiles((line) => this.notices.show({ lines: [line], isBad: true }));
  }
}

const editor = new Editor();
