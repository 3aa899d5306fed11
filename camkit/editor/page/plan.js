// Which rows and sections the form has for a design's data, without their values.
const OPEN_ENTRIES = 6; // of a list; a longer one starts folded
const FIRST_KEYS = ["kind", "type", "name", "joint", "joints", "law"];
const XY_KEYS = ["pivot", "near", "at", "center", "about", "eye", "force"];
const DRIVERS = ["crank", "cam", "fork"]; // which no train has

const typesFor = (way, tables) =>
  tables.map(typeOf).filter((type) => !(way.includes("train") && DRIVERS.includes(type)));

class Plan {
  // `revealed` holds keys that are shown though they are not given, and `folds` the sections that were opened or closed.
  constructor(data, revealed, folds) {
    Object.assign(this, { data, revealed, folds });
    this.lengthUnit = folded(data.units) === "inch" ? "in" : "mm";
    this.rows = this.ofTable([], tableOfKind(data), data);
  }

  ofTable(way, table, value) {
    const rules =
      table?.properties ??
      (way.length ? {} : { kind: { enum: Object.keys(GIVEN.kinds), description: "The kind of design." } });
    const required = table?.required ?? ["kind"];
    const isShown = (name) =>
      own(value, name) !== undefined || required.includes(name) || this.revealed.has(idOf([...way, name]));
    const known = Object.keys(rules).filter((name) => !(name === "type" && rules.type.const)); // that has a row of its own
    const rank = (name) =>
      FIRST_KEYS.includes(name) ? FIRST_KEYS.indexOf(name) - 100 : required.includes(name) ? -1 : 0;
    const strange = Object.keys(value ?? {}).filter(
      (name) => !Object.hasOwn(rules, name) && !(way.length && name === "type" && !table),
    );
    const rows = [
      ...known
        .filter(isShown)
        .sort((a, b) => rank(a) - rank(b))
        .map((name) => this.ofKey([...way, name], rules[name], own(value, name), required.includes(name))),
      ...strange.map((name) =>
        this.ofKey([...way, name], { anyOf: [], description: "This table has no such key." }, value[name], false),
      ),
    ];
    const order = Object.keys(value ?? {});
    const place = (row) => (order.includes(row.way.at(-1)) ? order.indexOf(row.way.at(-1)) : order.length);
    const offers = known
      .filter((name) => !isShown(name) && name !== "format")
      .map((name) => ({ name, ...this.offerOf(rules[name]) }));
    const [keys, sections] = [false, true].map((isSection) =>
      rows.filter((row) => (row.is === "section") === isSection),
    );
    const adding = (wanted, label) => ({ is: "adding", way, label, offers: offers.filter(wanted) });
    if (way.length) return [...keys, ...sections, adding(() => true, "key")];
    return [
      ...keys,
      adding((offer) => !offer.isSection, "key"),
      ...sections.sort((a, b) => place(a) - place(b)),
      adding((offer) => offer.isSection, "table"),
    ];
  }

  offerOf(rule) {
    const forms = formsOf(rule);
    const isTableOnly = tablesAmong(forms).length === forms.length;
    const holdsMany = forms.length === 1 && (this.entriesOf(forms[0]) || isTable(forms[0].additionalProperties));
    return { about: rule.description, isSection: Boolean(isTableOnly || holdsMany), isTableOnly };
  }

  entriesOf(form) {
    const forms = form.items ? formsOf(form.items) : [];
    return tablesAmong(forms).length ? forms : null;
  }

  ofKey(way, rule, value, isRequired, label = String(way.at(-1)), outerUnit = "") {
    const forms = formsOf(rule);
    const unit = outerUnit || unitOf(rule, this.lengthUnit);
    const base = { way, label, about: rule.description, isRequired };
    const isAbsent = value === undefined;
    const [only] = forms.length === 1 ? forms : [];
    if (way.length === 1 && way[0] === "kind" && tableOfKind(this.data)) return { ...base, is: "fixed", text: value };
    if (tablesAmong(forms).length && (isTable(value) || (isAbsent && tablesAmong(forms).length === forms.length))) {
      return this.ofSection(base, () => this.ofTyped(way, forms, value), true);
    }
    const entries = only && this.entriesOf(only);
    if (entries && (isAbsent || (Array.isArray(value) && value.every(isTable)))) {
      return this.ofSection(base, () => this.ofList(way, entries, value ?? [], rule.description), true);
    }
    if (isTable(only?.additionalProperties) && (isAbsent || isTable(value))) {
      const named = Object.entries(value ?? {});
      const rows = () => [
        ...named.map(([name, item]) =>
          this.ofKey([...way, name], { ...only.additionalProperties, description: rule.description }, item, false),
        ),
        { is: "naming", way, forms: formsOf(only.additionalProperties) },
      ];
      return this.ofSection(base, rows, named.length <= 3 * OPEN_ENTRIES);
    }
    const fits = only?.prefixItems && (isAbsent || (Array.isArray(value) && value.length === only.prefixItems.length));
    if (fits && only.prefixItems.every((item) => formsOf(item).some(isNumeric))) {
      const isPoint = only.prefixItems.length === 2 && (XY_KEYS.includes(way.at(-1)) || way.at(-2) === "ground");
      const items = only.prefixItems.map((item, place) => ({
        ...this.ofKey(
          [...way, place],
          { ...item, description: rule.description },
          value?.[place],
          true,
          isPoint ? "xy"[place] : `[${place}]`,
          rule.unit && unit,
        ),
        isItem: true,
      }));
      return { ...base, is: "numbers", items };
    }
    const isLong = forms.some((form) => form.items) && Array.isArray(value) && this.wasLong(way, value);
    return {
      ...base,
      is: "field",
      forms,
      unit,
      isLong,
      usual: isTable(rule.default) ? null : rule.default,
      mayBeTable: tablesAmong(forms).length > 0,
    };
  }

  // Once long, a list keeps its box, so that the box does not change under the user's hands.
  wasLong(way, value) {
    if (asToml(value).length > LONG_LIST) this.revealed.add(`long ${idOf(way)}`);
    return this.revealed.has(`long ${idOf(way)}`);
  }

  ofSection(base, rows, startsOpen) {
    const isOpen = this.folds.get(idOf(base.way)) ?? startsOpen;
    return { ...base, is: "section", isOpen, rows: isOpen ? rows() : [] };
  }

  ofTyped(way, forms, value) {
    const tables = tablesAmong(forms);
    const rows = this.ofTable(way, tableFor(forms, value), value);
    const type = tables.length > 1 && {
      is: "type",
      way: [...way, "type"],
      forms,
      types: typesFor(way, tables),
      text: asTyped(own(value, "type")),
    };
    return type ? [{ ...type, about: tableFor(forms, value)?.description }, ...rows] : rows;
  }

  ofList(way, forms, entries, about) {
    const rows = entries.map((entry, place) => {
      const note = [entry.name ?? entry.joint ?? entry.joints, entry.type ?? entry.law ?? entry.key]
        .filter(Boolean)
        .join(" · ");
      const base = { way: [...way, place], label: `${way.at(-1)}[${place}]`, note, about };
      return this.ofSection(base, () => this.ofTyped(base.way, forms, entry), entries.length <= OPEN_ENTRIES);
    });
    const label =
      { motion: "segment" }[way.at(-1)] ?? (/[^s]s$/.test(way.at(-1)) ? way.at(-1).slice(0, -1) : way.at(-1));
    return [
      ...rows,
      { is: "entry", way, label, count: entries.length, types: forms.length > 1 ? typesFor(way, forms) : null },
    ];
  }
}
