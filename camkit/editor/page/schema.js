// Reads the design file's JSON Schema, and turns values into what is typed and back.
const GIVEN = JSON.parse(JSON.parse(byId("given").textContent));
const NUMBER = /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i;
const THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/; // which may be a decimal comma too

const isTable = (value) => value !== null && typeof value === "object" && !Array.isArray(value);
const own = (table, name) => (isTable(table) && Object.hasOwn(table, name) ? table[name] : undefined);
const folded = (word) => String(word).trim().toLowerCase().replace(/[_ ]/g, "-");

// All the forms that a key may take.
function formsOf(rule) {
  if (rule.$ref) return [GIVEN.tables[rule.$ref.split("/").pop()]];
  const choices = rule.anyOf ?? rule.oneOf ?? rule.allOf;
  return choices ? choices.flatMap(formsOf) : rule.type === "null" ? [] : [rule];
}

const tablesAmong = (forms) => forms.filter((form) => form.properties);
const typeOf = (table) => table.properties.type?.const;
const isNumeric = (form) => form.type === "number" || form.type === "integer";

// Of several tables that are told apart by `type`, the one that a value is.
function tableFor(forms, value) {
  const tables = tablesAmong(forms);
  return tables.length > 1 ? tables.find((table) => folded(typeOf(table)) === folded(own(value, "type"))) : tables[0];
}

function tableOfKind(data) {
  const name = own(GIVEN.kinds, folded(data.kind).replace("centre", "center"));
  return name && GIVEN.tables[name];
}

function unitOf(rule, lengthUnit) {
  const within = (form) =>
    form.unit ?? [...new Set((form.prefixItems ?? [form.items ?? []].flat()).flatMap(formsOf).map(within))].join(", ");
  const unit = rule.unit ?? formsOf(rule).map(within).find(Boolean) ?? "";
  return unit.replaceAll("length", lengthUnit);
}

function asToml(value) {
  if (Array.isArray(value)) return `[${value.map(asToml).join(", ")}]`;
  if (isTable(value))
    return `{ ${Object.entries(value)
      .map(([name, item]) => `${JSON.stringify(name)} = ${asToml(item)}`)
      .join(", ")} }`;
  return JSON.stringify(value);
}

const asTyped = (value) =>
  value === undefined || value === null ? "" : typeof value === "string" ? value : asToml(value);

// What is typed, as the server takes it. What suits none of the forms stays text, for the check to explain.
function fromTyped(typed, forms) {
  const text = typed.trim();
  const takes = (...types) => !forms.length || forms.some((form) => types.includes(form.type));
  if (!text) return { value: null };
  const number = Number(text.replace("−", "-").replace(",", "."));
  const isNumber = NUMBER.test(text.replace("−", "-")) && !THOUSANDS.test(text) && Number.isFinite(number);
  const isText = forms.some((form) => form.type === "string" && !form.const && !form.enum);
  if (isNumber && takes("number", "integer") && !(isText && String(number) !== text)) return { value: number };
  if (takes("boolean") && /^(true|false)$/i.test(text)) return { value: text.toLowerCase() === "true" };
  if (/^[[{]/.test(text) && takes("array", "object")) return { toml: text };
  return { value: text };
}

// A slider reaches to about twice the value, within what the key allows.
function rangeFor(form, value, unit) {
  const least = form.minimum ?? form.ge ?? form.exclusiveMinimum ?? -Infinity;
  const most = form.maximum ?? form.le ?? form.exclusiveMaximum ?? Infinity;
  const usual = unit === "°" ? 90 : unit === "in" ? 0.2 : 5;
  const size = Math.abs(value) || usual;
  const reach = unit === "°" ? clamp(90 * Math.ceil(size / 45), 90, Math.max(360, size)) : roundStep(2 * size);
  const step =
    form.type === "integer" ? Math.max(1, roundStep(reach / 200)) : unit === "°" ? 0.5 : roundStep(reach / 200);
  const low = Math.max(least, -reach);
  const [first, last] = [Math.ceil(low / step - 1e-9) * step, Math.floor(Math.min(most, reach) / step + 1e-9) * step];
  const isSigned = value < 0 || (least < 0 && least > -1e9) || (least === -Infinity && form.unit === "length");
  const min = first === form.exclusiveMinimum ? first + step : isSigned || first > 0 ? first : step;
  return {
    min: tidy(least === 0 && form.exclusiveMinimum !== 0 ? 0 : min),
    max: tidy(last === form.exclusiveMaximum ? last - step : last),
    step: tidy(step),
  };
}
