// Holds the angle, the zoom and the chosen jump, and keeps the stage, the diagram and the controls in step with them.
const NARROWEST = 0.002; // degrees, of a zoom

class Player {
  constructor() {
    this.stage = new Stage();
    this.plots = new Plots(this);
    [this.angle, this.jump, this.playing, this.window] = [null, null, null, null];
    [this.stem, this.sceneTitle] = [null, null]; // of the diagram and the scene that were chosen
    // A page may add tabs of its own: { label, node }.
    [this.moreScenes, this.moreTabs] = [[], []];
    this.onChange = () => {};
    this.listen();
  }

  // `pinned` is another view, which is drawn behind.
  show(view, pinned = null) {
    const isSameRange = String(view.range) === String(this.view?.range);
    [this.view, this.pinned] = [view, pinned];
    this.jumps = view.jumps.map(([motion, angle, order, text]) => ({
      motion,
      angle: this.inRange(angle),
      order,
      text,
    }));
    this.jumps.sort((a, b) => a.angle - b.angle);
    if (!isSameRange) this.window = [...view.range];
    this.angle = clamp(this.angle ?? view.range[0], ...view.range);
    this.jump = this.jump && this.jumpAt(this.angle, this.jump.motion, this.jump.order);
    byId("controls").hidden = view.range[0] === view.range[1];
    filled(byId("frame"), { min: view.range[0], max: view.range[1] }, []);
    this.showScene();
    this.showDiagram();
  }

  get state() {
    return { angle: this.angle, window: this.window, stem: this.stem, sceneTitle: this.sceneTitle, jump: this.jump };
  }

  restore({ angle, window, stem, sceneTitle, jump }) {
    const [from, to] = window.map((edge) => clamp(edge, ...this.view.range));
    Object.assign(this, { angle, stem, sceneTitle, jump, window: from < to ? [from, to] : this.window });
    this.show(this.view, this.pinned);
  }

  // Tabs for the view's own things and for the page's, of which one is shown.
  choose(bar, own, more, chosen, pick) {
    const every = [...own, ...more];
    const shown = every.find((tab) => tab.key === chosen) ?? every[0];
    const focused = [...bar.children].indexOf(document.activeElement);
    bar.replaceChildren(...every.map((tab) => tabButton(tab.label, tab === shown, () => pick(tab.key), tab.color)));
    bar.children[focused]?.focus();
    bar.hidden = every.length < 2;
    for (const tab of more) tab.node.hidden = tab !== shown;
    return shown;
  }

  showScene() {
    const own = this.view.scenes.map((scene) => ({ key: scene.title, label: scene.title, scene }));
    const pick = (title) => ((this.sceneTitle = title), this.showScene(), this.update(true));
    const { scene } = this.choose(byId("scenes"), own, this.moreScenes, this.sceneTitle, pick) ?? {};
    byId("names").parentNode.hidden = !scene?.names.length;
    byId("replacement").parentNode.hidden = !scene?.overlays.length;
    byId("stage-caption").textContent = own.length
      ? (scene?.caption ?? "")
      : "There is no mechanism to show. The findings say why.";
    this.stage.show(this.view, scene, this.pinned);
  }

  showDiagram() {
    const own = this.view.diagrams.map((diagram) => {
      return { key: diagram.stem, label: diagram.tab, diagram, color: this.followed(diagram.motion)?.color };
    });
    const pick = (stem) => ((this.stem = stem), (this.jump = null), this.showDiagram());
    const shown = this.choose(byId("tabs"), own, this.moreTabs, this.stem, pick);
    this.diagram = shown?.diagram;
    byId("diagram").hidden = !this.diagram;
    byId("diagram").parentNode.hidden = !shown;
    this.plots.show(this.view, this.diagram, this.pinned);
    this.update(true);
  }

  followed(motion) {
    return this.view.scenes[0]?.followed.find((own) => own.motion === motion);
  }

  // The motion that the zoom, the steps and the jumps go by.
  get subject() {
    const { followed = [] } = this.stage.cast?.scene ?? this.view.scenes[0] ?? {};
    return followed.find((own) => own.motion === this.diagram?.motion) ?? followed[0];
  }

  get ownJumps() {
    const own = this.jumps.filter((jump) => jump.motion === this.diagram?.motion);
    return own.length ? own : this.jumps;
  }

  update(isZoomed = false) {
    const [from, to] = this.window;
    if (this.angle < from - SAME_ANGLE || this.angle > to + SAME_ANGLE) {
      this.window = this.windowOf(this.angle - (to - from) / 2, to - from);
      isZoomed = true;
    }
    this.stage.angle = this.angle;
    if (isZoomed) {
      const whole = this.view.range[1] - this.view.range[0];
      this.stage.share = whole ? (to - from) / whole : 1;
      this.stage.closeUp = this.subject;
    }
    this.showControls();
    if (isZoomed) {
      this.stage.layOut();
      this.plots.draw();
    } else {
      this.stage.pose(this.angle);
      this.plots.point();
    }
    this.onChange();
  }

  showControls() {
    const { steps } = this.subject ?? {};
    const decimals = this.window[1] - this.window[0] < 2 && !this.jump ? 4 : 2;
    byId("frame").value = this.angle;
    for (const [id, text] of [
      ["angle", this.angle.toFixed(decimals)],
      ["step", steps ? this.step + 1 : ""],
    ]) {
      if (byId(id).dataset.typing) continue;
      byId(id).value = text;
      byId(id).removeAttribute("aria-invalid");
    }
    byId("stepping").hidden = !steps;
    byId("steps").textContent = `of ${steps}`;
    byId("jumping").hidden = !this.jumps.length;
    byId("selected").value = this.jump?.text ?? "";
    if (!this.jump && !document.querySelector("tr.chosen")) return;
    for (const button of all("td [data-order]")) {
      const { angle, motion } = button.dataset;
      const isChosen = this.jump?.order === 2 && motion === this.jump.motion && isSameAngle(angle, this.jump.angle);
      button.closest("tr").classList.toggle("chosen", isChosen);
    }
  }

  // The same angle of the turn, within the range if it can be.
  inRange(angle) {
    const [first, last] = this.view.range;
    return angle >= first - SAME_ANGLE && angle <= last + SAME_ANGLE ? angle : first + modulo(angle - first, 360);
  }

  jumpAt(angle, motion, order) {
    const alike = this.jumps.filter((jump) => jump.motion === motion && isSameAngle(jump.angle, angle));
    return alike.find((jump) => jump.order === order) ?? alike.sort((a, b) => a.order - b.order)[0] ?? null;
  }

  // With a motion, its diagram is shown, and any jump of it at that angle is chosen.
  goTo(angle, motion = null, order = null) {
    this.setPlaying(false);
    this.angle = clamp(this.inRange(angle), ...this.view.range);
    this.jump = this.jumpAt(angle, motion ?? this.diagram?.motion, order);
    if (this.jump) this.angle = this.jump.angle;
    const alike = this.view.diagrams.filter((diagram) => diagram.motion === motion);
    const wanted = !this.jump && alike.includes(this.diagram) ? this.diagram : (alike[0] ?? this.diagram);
    if (motion !== null && (wanted !== this.diagram || !wanted)) {
      this.stem = wanted?.stem ?? null;
      this.showDiagram();
    } else this.update();
  }

  // From a table or a finding. A carrier's step is too narrow to read until it fills the diagram.
  goAndReveal({ angle, motion, order }) {
    this.goTo(Number(angle), motion, Number(order));
    const { steps } = this.subject ?? {};
    if (steps && this.window[1] - this.window[0] > (1.2 * 360) / steps) this.zoomToStep(this.step);
    byId("diagram").parentNode.scrollIntoView({ block: "nearest" });
    this.plots.reveal();
  }

  // From 0.
  get step() {
    const { steps, first } = this.subject;
    return modulo(Math.floor(((this.angle - first) * steps) / 360 + 1e-6), steps);
  }

  startOfStep(step) {
    const { steps, first } = this.subject;
    return modulo(first + (step * 360) / steps + SAME_ANGLE, 360) - SAME_ANGLE;
  }

  zoomToStep(step) {
    const pitch = 360 / this.subject.steps;
    const start = this.startOfStep(step);
    const from = this.angle < start - 10 * SAME_ANGLE ? start - 360 : start; // a step may run through 0°
    this.zoomTo(from - 0.06 * pitch, from + 1.06 * pitch);
  }

  goToStep(step) {
    this.goTo(Math.max(this.startOfStep(step), 0));
    this.zoomToStep(step);
  }

  goToNextJump(way) {
    const jumps = way > 0 ? this.ownJumps : [...this.ownJumps].reverse();
    const place = jumps.indexOf(this.jump);
    const next =
      (place < 0 ? jumps.find((jump) => way * (jump.angle - this.angle) > -SAME_ANGLE) : jumps[place + 1]) ?? jumps[0];
    this.goTo(next.angle, next.motion, next.order);
    this.plots.reveal();
  }

  windowOf(from, width) {
    const [first, last] = this.view.range;
    const size = clamp(width, Math.min(NARROWEST, last - first), last - first);
    const start = clamp(from, first, last - size);
    return [start, start + size];
  }

  zoomTo(from, to) {
    this.window = this.windowOf(from, to - from);
    const inside = clamp(this.angle, ...this.window);
    if (Math.abs(inside - this.angle) > SAME_ANGLE) [this.angle, this.jump] = [mix(...this.window, 0.5), null];
    this.update(true);
  }

  zoomBy(factor, about = this.angle) {
    this.zoomTo(...this.window.map((edge) => mix(about, edge, factor)));
  }

  setPlaying(wanted) {
    cancelAnimationFrame(this.playing);
    this.playing = null;
    byId("play").textContent = wanted ? "Pause" : "Play";
    byId("play").setAttribute("aria-pressed", wanted);
    if (!wanted) return;
    let before = performance.now();
    this.jump = null;
    const advance = (now) => {
      const [from, to] = this.window;
      const steps = ((this.subject?.steps ?? 0) * (to - from)) / 360;
      const seconds = clamp(0.6 * steps, 6, 60); // for once through the window
      this.angle =
        from + modulo(this.angle - from + ((to - from) * clamp(now - before, 0, 100)) / 1000 / seconds, to - from || 1);
      before = now;
      this.update();
      this.playing = requestAnimationFrame(advance);
    };
    this.playing = requestAnimationFrame(advance);
  }

  // An angle that is typed as a jump's is printed means that jump.
  goToTyped(angle) {
    const own = this.jumps.filter((jump) => jump.motion === this.diagram?.motion);
    this.goTo(own.find((jump) => Number(jump.angle.toFixed(2)) === angle)?.angle ?? angle);
  }

  listenToTyping(id, isGood, go) {
    const input = byId(id);
    input.addEventListener("focus", () => (this.setPlaying(false), input.select()));
    input.addEventListener("input", () => (input.dataset.typing = "yes"));
    const take = () => {
      if (!input.dataset.typing) return;
      delete input.dataset.typing;
      const text = input.value.replace(",", ".").replace("−", "-").replace("°", "").trim();
      if (text && isGood(Number(text))) go(Number(text));
      else input.setAttribute("aria-invalid", "true");
    };
    input.addEventListener("blur", take);
    input.addEventListener("keydown", (event) => event.key === "Enter" && (take(), input.select()));
  }

  listen() {
    const clicks = {
      play: () => (this.setPlaying(this.playing === null), this.onChange()),
      "step-back": () => this.goToStep(modulo(this.step - 1, this.subject.steps)),
      "step-on": () => this.goToStep(modulo(this.step + 1, this.subject.steps)),
      "jump-back": () => this.goToNextJump(-1),
      "jump-on": () => this.goToNextJump(1),
      "zoom-in": () => this.zoomBy(0.5),
      "zoom-out": () => this.zoomBy(2),
      "zoom-all": () => (this.stage.reset(), this.zoomTo(...this.view.range)),
      names: () => this.update(),
      replacement: () => this.update(),
    };
    for (const [id, act] of Object.entries(clicks)) byId(id).addEventListener("click", () => this.view && act());
    byId("frame").addEventListener("input", (event) => this.goTo(this.onGrid(Number(event.target.value))));
    this.listenToTyping(
      "angle",
      (angle) => this.inRange(angle) <= this.view.range[1] + SAME_ANGLE,
      (angle) => this.goToTyped(angle),
    );
    this.listenToTyping(
      "step",
      (step) => Number.isInteger(step) && step >= 1 && step <= this.subject.steps,
      (step) => this.goToStep(step - 1),
    );
    document.addEventListener("click", (event) => {
      const marked = event.target.closest("[data-angle]") ?? event.target.closest("tr")?.querySelector("[data-order]");
      if (marked) this.goAndReveal(marked.dataset);
    });
    for (const type of ["keydown", "keyup"]) document.addEventListener(type, (event) => this.key(event));
  }

  // A degree in a whole turn, and less in a zoom.
  get grid() {
    return roundStep((this.window[1] - this.window[0]) / 360);
  }

  onGrid(angle) {
    return clamp(tidy(Math.round(angle / this.grid) * this.grid), ...this.view.range);
  }

  key(event) {
    const isTyping = event.target.closest("input:not(#frame), textarea, select, summary, dialog, .handle");
    if (!this.view || byId("controls").hidden || isTyping || event.altKey || event.ctrlKey || event.metaKey) return;
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way && event.key !== " ") return;
    event.preventDefault(); // also on the way up, where Space would press the button that has the focus
    if (event.type === "keyup") return;
    if (!way) return byId("play").click();
    const [first, last] = this.view.range;
    const next = tidy((Math.round(this.angle / this.grid) + way * (event.shiftKey ? 10 : 1)) * this.grid);
    this.goTo(last - first < 360 - 1e-6 ? clamp(next, first, last) : first + modulo(next - first, 360));
  }
}
