// The rings that can be dragged, on the mechanism and on the first panel of a diagram.
const CROWDED = 12; // handles, past which they are drawn small
const MOST_HANDLES = 400; // in view; a zoom shows the rest

class Handles {
  constructor(player, send, tell) {
    Object.assign(this, { player, send, tell, groups: [], areUsable: true });
    this.layers = { stage: element("div"), plot: element("div") };
    byId("stage-frame").append(this.layers.stage);
    player.stage.onLayout = () => this.place(false);
    player.plots.onDraw = () => this.place(true);
  }

  // A handle holds the values of the result that it came with, so it may only be used while those stand.
  setUsable(areUsable) {
    this.areUsable = areUsable;
    for (const node of all(".handle")) node.disabled = !areUsable;
  }

  // Where things are in px of the layer, and how far a px is; or null, if there is nothing to put handles on.
  frameOf(isOnDiagram) {
    const { stage, plots, diagram, view } = this.player;
    if (!isOnDiagram) {
      const [on, size] = [stage.cast?.scene.title, stage.size];
      return (
        on && size && { on, size, pixelOf: (at) => stage.pixelOf(at), perPixel: [1 / stage.scale, -1 / stage.scale] }
      );
    }
    const [panel] = plots.panels;
    if (!panel?.down || view.diagrams.find((one) => one.motion === diagram.motion) !== diagram) return null;
    if (this.layers.plot.parentNode !== panel.plot) panel.plot.append(this.layers.plot);
    const size = [panel.plot.clientWidth, panel.plot.clientHeight];
    return {
      on: diagram.motion,
      size,
      pixelOf: ([angle, value]) => [plots.shareOf(angle) * size[0], (panel.down(value) / BOX) * size[1]],
      perPixel: [
        (this.player.window[1] - this.player.window[0]) / size[0],
        (panel.extent[0] - panel.extent[1]) / size[1],
      ],
    };
  }

  place(isOnDiagram) {
    const layer = this.layers[isOnDiagram ? "plot" : "stage"];
    const frame = this.frameOf(isOnDiagram);
    if (this.held?.parentNode === layer) return;
    const groups = this.groups.filter((group) => group.isOnDiagram === isOnDiagram && group.on === frame?.on);
    const inView = groups
      .flatMap((group) => group.handles.map((handle) => ({ group, handle, at: frame.pixelOf(handle.at) })))
      .filter(({ at }) => at.every((part, axis) => part > -1 && part < frame.size[axis] + 1));
    const nodes = inView.slice(0, MOST_HANDLES).map(({ group, handle, at }) => {
      const keys = handle.pulls.map((pull) => keyName(pull.way)).join(", ");
      return element("button", {
        class: inView.length > CROWDED ? "handle small" : "handle",
        title: `Drag ${handle.label} (${keys})`,
        "aria-label": handle.label,
        tabindex: -1,
        disabled: !this.areUsable,
        style: `left:${at[0]}px;top:${at[1]}px`,
        onpointerdown: (event) => event.button || this.drag(event, group, handle, frame, at),
      });
    });
    layer.replaceChildren(...nodes);
  }

  // The frame stands still during a drag, so that the handle stays under the pointer.
  drag(start, group, handle, frame, at) {
    const [node, gesture] = [start.target, newGesture()];
    const { stage, plots } = this.player;
    const isFree = [0, 1].map((axis) => handle.pulls.some((pull) => Math.abs(pull.gain[axis]) > 1e-12));
    let hasMoved = false;
    start.preventDefault();
    document.activeElement?.blur();
    node.classList.add("held");
    this.held = node;
    stage.isHeld = plots.isHeld = true;
    const move = (event) => {
      const pixels = [event.clientX - start.clientX, event.clientY - start.clientY].map((part, axis) =>
        isFree[axis] ? part : 0,
      );
      if (!hasMoved && Math.hypot(...pixels) < 2) return;
      node.style.cssText = `left:${at[0] + pixels[0]}px;top:${at[1] + pixels[1]}px`;
      const changes = handle.pulls.map((pull) => ({ way: pull.way, value: pulled(pull, pixels, frame.perPixel) }));
      this.send(
        { do: "set", gesture, isDrag: true, keepsNotice: hasMoved, changes: [...group.first, ...changes] },
        true,
      );
      if (!hasMoved && group.remark) this.tell(group.remark);
      hasMoved = true;
    };
    followPointer(move, () => {
      this.held = null;
      stage.isHeld = plots.isHeld = false;
      if (stage.cast) stage.frame(stage.cast.scene.box);
      this.player.update(true);
    });
  }
}

// A key's new value. It moves in round steps of about a pixel, from a round number.
function pulled({ value, gain, least, most }, pixels, perPixel) {
  const rates = gain.map((part, axis) => part * perPixel[axis]);
  const move = rates[0] * pixels[0] + rates[1] * pixels[1];
  const step = roundStep(0.8 * Math.hypot(...rates));
  const moved = Math.abs(move) < step / 2 ? value : Math.round((value + move) / step) * step;
  return tidy(clamp(moved, least ?? -Infinity, most ?? Infinity));
}
