// One row of the form: a key's name, its slider, its value and its unit.
const LONG_LIST = 28; // characters, past which a list gets a box of its own

const idOf = (way) => JSON.stringify(way);
const keyName = (way) =>
  way
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${part}`))
    .join("")
    .slice(1);

function removeButton(way, remove) {
  const onclick = (event) => {
    event.preventDefault();
    if (event.detail < 2) remove(way); // the second of two clicks would fall on the next row's
  };
  return element(
    "button",
    { class: "remove", title: `Remove ${keyName(way)}`, "aria-label": `Remove ${keyName(way)}`, onclick },
    "×",
  );
}

// The words that a key may be, if it can be nothing else.
function wordsOf(forms) {
  const words = forms
    .filter((form) => !form.properties)
    .map((form) => form.enum ?? (form.type === "boolean" ? [true, false] : null));
  return words.length && words.every(Boolean) ? words.flat() : null;
}

class Field {
  // `spec` has way, label, forms, unit, about, usual, isRequired and isLong. `change` takes it, and whether it slides.
  constructor(spec, change, remove) {
    Object.assign(this, spec);
    this.numeric = this.forms.find(isNumeric);
    const id = `key:${keyName(this.way)}`;
    const words = wordsOf(this.forms);
    const placeholder = asTyped(this.usual);
    if (words) {
      const blank = element("option", { value: "" }, placeholder && `(${placeholder})`);
      this.input = element(
        "select",
        { id, class: "value" },
        blank,
        words.map((word) => element("option", { value: String(word) }, String(word))),
      );
    } else {
      const attributes = {
        id,
        class: this.numeric ? "value number" : "value",
        placeholder,
        autocomplete: "off",
        spellcheck: "false",
      };
      this.input = element(this.isLong ? "textarea" : "input", { ...attributes, rows: this.isLong ? 3 : null });
    }
    this.input.addEventListener("input", () => change(this, false));
    if (this.numeric) {
      this.slider = element("input", { type: "range", "aria-label": `${keyName(this.way)}, slider`, tabindex: -1 });
      this.slider.addEventListener("input", () => ((this.input.value = this.slider.value), change(this, true)));
      this.input.addEventListener("keydown", (event) => this.nudge(event) && change(this, true));
    }
    const unit = this.unit && element("span", { class: this.numeric ? "unit" : "unit label-unit" }, this.unit);
    const label = element(
      "label",
      { for: id },
      this.label.replaceAll("_", " "),
      !this.numeric && !this.isLong && unit && [" ", unit],
    );
    const button = !this.isRequired && removeButton(this.way, remove);
    const parts = this.isLong ? [unit, button, this.input] : [this.slider, this.input, this.numeric && unit, button];
    this.node = element("div", { class: this.isItem ? "key item" : "key", "data-way": idOf(this.way) }, label, parts);
  }

  get typed() {
    return fromTyped(this.input.value, this.forms);
  }

  // ↑ and ↓ step a number as its slider does.
  nudge(event) {
    const way = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const value = this.input.value ? this.typed.value : this.usual;
    if (!way || typeof value !== "number") return false;
    event.preventDefault();
    this.input.value = tidy(value + way * Number(this.slider.step) * (event.shiftKey ? 10 : 1));
    return true;
  }

  show(value, isSliding) {
    const text = asTyped(value);
    if (this.input.options) {
      const option = [...this.input.options].find((one) => folded(one.value) === folded(text));
      if (!option) this.input.append(element("option", { value: text }, text));
      this.input.value = option?.value ?? text;
    } else if (this.input !== document.activeElement || !this.isTypedAs(value)) this.input.value = text;
    if (!this.slider || isSliding) return;
    const number = value ?? this.usual;
    this.slider.disabled = typeof number !== "number";
    if (this.slider.disabled) return;
    if (!this.slider.max || number <= Number(this.slider.min) || number >= Number(this.slider.max)) {
      filled(this.slider, rangeFor(this.numeric, number, this.unit), []);
    }
    this.slider.value = number;
  }

  // Whether what is being typed already means that value, as "6," means 6, and so must be left as it is.
  isTypedAs(value) {
    const { value: meant, toml } = this.typed;
    const bare = (text) =>
      text
        .replace(/\s|,(?=\s*[\]}])/g, "")
        .replace(/-?[\d.]+(e[-+]?\d+)?/gi, Number)
        .replaceAll("'", '"');
    return toml ? bare(toml) === bare(asTyped(value)) : (meant ?? "") === (value ?? "");
  }
}
