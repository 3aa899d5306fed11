// The form, made from the schema and the design's data. It shows the keys that are given or needed, and offers the rest.
const valueAt = (data, way) =>
  way.reduce((holder, part) => (Array.isArray(holder) ? holder[part] : own(holder, part)), data);
const startsWith = (way, start) => start.every((part, place) => way[place] === part);

class Form {
  constructor(send) {
    [this.send, this.root] = [send, byId("form")];
    this.revealed = new Set();
    this.folds = new Map();
    [this.fields, this.abouts] = [[], new Map()];
    this.root.addEventListener(
      "focusin",
      (event) => (this.isRebuilding || (this.gesture = newGesture()), this.help(event)),
    );
    this.root.addEventListener("pointerover", (event) => this.help(event));
    this.root.addEventListener("pointerdown", (event) => {
      if (event.target.type !== "range") return;
      [this.gesture, this.sliding] = [newGesture(), event.target];
      followPointer(
        () => {},
        () => ((this.sliding = null), this.onSlidden()),
      );
    });
    this.onSlidden = () => {};
  }

  // `data` is null while the text is no TOML.
  show(data) {
    this.root.querySelector(".unreadable")?.remove();
    for (const node of this.root.children) node.inert = !data;
    if (!data)
      return this.root.prepend(
        element("p", { class: "unreadable" }, "The text is not valid TOML. The form waits until it is."),
      );
    this.data = data;
    const plan = new Plan(data, this.revealed, this.folds).rows;
    const outline = JSON.stringify(plan, (name, value) => (["forms", "about"].includes(name) ? undefined : value));
    if (outline !== this.outline && !this.sliding) this.rebuild(plan, outline);
    for (const field of this.fields) field.show(valueAt(data, field.way), field.slider === this.sliding);
  }

  rebuild(plan, outline) {
    const focused = this.root.contains(document.activeElement) && document.activeElement;
    [this.outline, this.fields, this.isRebuilding] = [outline, [], true];
    this.root.replaceChildren(...this.nodesOf(plan));
    const again = focused?.id && byId(focused.id);
    if (again) {
      if (again.setSelectionRange && focused.setSelectionRange) {
        again.value = focused.value;
        again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
      }
      again.focus({ preventScroll: true });
    }
    this.isRebuilding = false;
    this.markFault();
  }

  nodesOf(rows) {
    return rows
      .map((row) => {
        if (row.about) this.abouts.set(idOf(row.way), row.about);
        return this[`${row.is}Node`](row);
      })
      .filter(Boolean);
  }

  remove = (way) => {
    this.revealed.delete(idOf(way));
    if (valueAt(this.data, way) === undefined) this.show(this.data);
    else this.send({ do: "remove", way });
  };

  fixedNode({ way, label, text }) {
    return element(
      "div",
      { class: "key", "data-way": idOf(way) },
      element("span", { class: "label" }, label),
      element("span", { class: "fixed" }, text),
    );
  }

  fieldNode(row, change = (field, isSlid) => this.set(field.way, field.typed, isSlid)) {
    const field = new Field(row, change, this.remove);
    this.fields.push(field);
    if (!row.mayBeTable) return field.node;
    const onclick = () => this.send({ do: "set", changes: [{ way: row.way, value: {} }] });
    return element(
      "div",
      {},
      field.node,
      element("button", { class: "adding", onclick }, `${row.label.replaceAll("_", " ")} as a table`),
    );
  }

  set(way, typed, isSlid) {
    this.revealed.add(idOf(way));
    this.send({ do: "set", gesture: this.gesture, isTyped: !isSlid, changes: [{ way, ...typed }] }, isSlid);
  }

  numbersNode({ way, label, items, isRequired, about }) {
    const change = (_, isSlid) => {
      const values = fields.map((field) => field.typed.value);
      this.set(
        way,
        { value: values.every((value) => value === null) ? null : values.map((value) => value ?? "") },
        isSlid,
      );
    };
    for (const item of items) this.abouts.set(idOf(item.way), about);
    const nodes = items.map((item) => this.fieldNode(item, change));
    const fields = this.fields.slice(-items.length);
    nodes[0].classList.remove("item");
    nodes[0].firstChild.replaceChildren(
      label.replaceAll("_", " "),
      element("span", { class: "place" }, items[0].label),
    );
    if (!isRequired) nodes[0].append(removeButton(way, this.remove));
    return element("div", { "data-way": idOf(way) }, nodes);
  }

  sectionNode({ way, label, note, isOpen, isRequired, rows }) {
    const onclick = (event) => {
      if (event.defaultPrevented) return;
      event.preventDefault();
      this.folds.set(idOf(way), !isOpen);
      this.show(this.data);
    };
    const heading = element(
      "summary",
      { id: `section:${keyName(way)}`, onclick },
      label,
      note && element("span", {}, note),
      way.length === 2 && way[0] === "motion" && this.splitButton(way),
      !isRequired && removeButton(way, this.remove),
    );
    return element("details", { open: isOpen, "data-way": idOf(way) }, heading, this.nodesOf(rows));
  }

  splitButton(way) {
    const onclick = (event) => {
      event.preventDefault();
      this.send({ do: "split", after: way[1] });
    };
    const title = `Add a segment after ${keyName(way)}`;
    return element("button", { class: "split", title, "aria-label": title, onclick }, "+");
  }

  typeNode({ way, forms, types, text }) {
    const onchange = ({ target: { value: type } }) => {
      const rules = Object.entries(tableFor(forms, { type })?.properties ?? {});
      const keys = Object.fromEntries(rules.map(([name, rule]) => [name, formsOf(rule)[0].type === "array"]));
      if (rules.length) this.send({ do: "retype", gesture: this.gesture, way: way.slice(0, -1), type, keys });
    };
    const words = types.some((type) => folded(type) === folded(text)) ? types : [text, ...types];
    const options = words.map((type) =>
      element("option", { value: type, selected: folded(type) === folded(text) }, type),
    );
    const id = `key:${keyName(way)}`;
    return element(
      "div",
      { class: "key", "data-way": idOf(way) },
      element("label", { for: id }, "type"),
      element("select", { id, class: "value", onchange }, options),
    );
  }

  menu(id, label, options, choose) {
    const onchange = ({ target }) => {
      const chosen = target.value;
      target.value = "";
      choose(chosen);
    };
    const items = options.map(([value, title]) => element("option", { value, title }, value));
    return element(
      "select",
      { id, class: "adding", "aria-label": label, onchange },
      element("option", { value: "" }, `+ ${label}…`),
      items,
    );
  }

  addingNode({ way, label, offers }) {
    const choose = (name) => {
      if (offers.find((offer) => offer.name === name).isTableOnly)
        this.send({ do: "set", changes: [{ way: [...way, name], value: {} }] });
      this.reveal([...way, name], true);
    };
    return (
      offers.length &&
      this.menu(
        `add-${label}:${keyName(way)}`,
        `Add a ${label}`,
        offers.map(({ name, about }) => [name, about]),
        choose,
      )
    );
  }

  entryNode({ way, label, count, types }) {
    const add = (type) => (this.folds.set(idOf([...way, count]), true), this.send({ do: "add", way, type }));
    const [id, words] = [
      `add:${keyName(way)}`,
      `Add ${/^[aeiou]/.test(label) ? "an" : "a"} ${label.replaceAll("_", " ")}`,
    ];
    return types
      ? this.menu(
          id,
          words,
          types.map((type) => [type]),
          add,
        )
      : element("button", { id, class: "adding", onclick: () => add(null) }, `+ ${words}`);
  }

  namingNode({ way, forms }) {
    const onchange = ({ target }) => {
      const name = target.value.trim();
      const value = forms[0].properties ? {} : forms[0].prefixItems ? forms[0].prefixItems.map(() => 0) : "";
      target.value = "";
      if (name && valueAt(this.data, [...way, name]) === undefined)
        this.send({ do: "set", changes: [{ way: [...way, name], value }] });
    };
    return element("input", {
      id: `add:${keyName(way)}`,
      class: "adding",
      placeholder: "+ Type a new name",
      "aria-label": `A new name in ${keyName(way)}`,
      onchange,
    });
  }

  // After a change that is not the form's own, keys that are not given are no longer shown.
  forget() {
    this.revealed.clear();
  }

  // Shows a key or a table, whether or not it is given.
  reveal(way, goesThere = false) {
    way.forEach((_, place) => {
      this.revealed.add(idOf(way.slice(0, place + 1)));
      this.folds.set(idOf(way.slice(0, place + 1)), true);
    });
    this.show(this.data);
    const node = goesThere && this.nodeAt(way);
    if (!node) return;
    node.scrollIntoView({ block: "nearest" });
    node.querySelector(".value")?.focus();
  }

  // That of the key, or else of the nearest table that holds it.
  nodeAt(way) {
    const nodes = new Map(
      all("[data-way]", this.root)
        .reverse()
        .map((node) => [node.dataset.way, node]),
    );
    return way.map((_, place) => nodes.get(idOf(way.slice(0, way.length - place)))).find(Boolean);
  }

  // `fault` has the server's text, the way to the key that it names, and that to the key last changed.
  setFault(fault) {
    if (!fault && !this.fault) return;
    this.fault = fault;
    if (fault?.way?.length && this.data && !this.root.querySelector(".unreadable")) this.reveal(fault.way);
    this.markFault();
  }

  markFault() {
    for (const node of all(".fault", this.root)) node.remove();
    for (const node of all(".faulty", this.root)) node.classList.remove("faulty");
    for (const node of all("[aria-invalid]", this.root)) node.removeAttribute("aria-invalid");
    const { way, blamed, text } = this.fault ?? {};
    // Where a change makes another key wrong, both are marked. The words stand under the one in hand.
    const nodes = [blamed, way]
      .filter((one) => one?.length && !(one === blamed && way && startsWith(way, blamed)))
      .map((one) => this.nodeAt(one))
      .filter(Boolean);
    for (const node of nodes) {
      node.classList.add("faulty");
      for (const input of all(
        ":scope > .value, :scope > .key > .value",
        node.tagName === "DETAILS" ? node.firstChild : node,
      ))
        input.setAttribute("aria-invalid", "true");
    }
    const words = element("p", { class: "fault" }, text);
    if (nodes[0]?.tagName === "DETAILS") nodes[0].firstChild.after(words);
    else nodes[0]?.append(words);
  }

  help(event) {
    const id = event.target.closest("[data-way]")?.dataset.way;
    const about = this.abouts.get(id);
    if (about) byId("help").replaceChildren(element("b", {}, keyName(JSON.parse(id))), " ", about.replaceAll("`", ""));
  }
}
