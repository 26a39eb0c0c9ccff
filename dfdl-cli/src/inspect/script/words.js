// How things are named and spelled. Nothing from the data or the schema is ever taken as markup.

/** For each kind of row besides elements and attempts: its name, and its colour in the data. */
const KINDS = {
  value: ["value", "value"],
  padding: ["padding", "fill"],
  prefix: ["length prefix", "delimiter"],
  initiator: ["initiator", "delimiter"],
  terminator: ["terminator", "delimiter"],
  separator: ["separator", "delimiter"],
  skip: ["skip", "fill"],
  alignment: ["alignment fill", "fill"],
  unused: ["unused", "fill"],
  layer: ["layer", "value"],
  layerEnd: ["rest of the layer", "fill"],
  failed: ["read before the failure", "bad"],
  leftOver: ["left over", "bad"],
  unparsed: ["not parsed", "unread"],
  unrecorded: ["not recorded", "unread"],
  other: ["framing", "fill"],
};

const INVISIBLE = /[\p{C}\p{Zl}\p{Zp}]/gu;
const ESCAPES = { "\n": "\\n", "\r": "\\r", "\t": "\\t", "\0": "\\0" };

function byId(id) {
  return document.getElementById(id);
}

/** A new element. Children that are strings become text. */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** Spells out the characters that would be invisible, or would reorder their neighbours. */
function visible(text) {
  return text.replace(INVISIBLE, (c) => ESCAPES[c] ?? `\\u{${hex(c.codePointAt(0), 1)}}`);
}

/** A character as it is shown in a cell of its own. */
function glyph(character) {
  if (character === "\n") return "↵";
  return character === "\uFFFD" ? "·" : character.replace(INVISIBLE, "·");
}

function hex(number, digits) {
  return number.toString(16).toUpperCase().padStart(digits, "0");
}

function grouped(number) {
  return String(number).replace(/\B(?=(\d{3})+$)/g, ",");
}

function counted(number, noun) {
  return `${grouped(number)} ${noun}${number === 1 ? "" : "s"}`;
}

function lengthText({ start, end }) {
  return start % 8 || end % 8 ? counted(end - start, "bit") : counted((end - start) / 8, "byte");
}

function positionText(bit) {
  return `byte ${Math.floor(bit / 8)}${bit % 8 ? `, bit ${bit % 8}` : ""}`;
}

/** Where a row starts. */
function placeOf(row) {
  return positionText(row.start) + (row.space ? " of the decoded content" : "");
}

function nameOf(row) {
  if (row.kind === "element") return visible(stepOf(row));
  if (row.kind !== "rejected") return KINDS[row.kind][0];
  // The reason may lie deeper than the element that was attempted.
  const below = row.path.slice(pathOf(row).length + 1);
  return `rejected ${visible(below.split("/")[0])}`.trim();
}

/** What a row holds, in brief. */
function textOf(row) {
  if (row.kind === "rejected") return visible(row.message);
  if (row.kind === "layer") {
    return `decodes to ${counted(row.content.length, "byte")}`;
  }
  if (row.kind === "element") {
    if (row.value === null) return "";
    return row.site.type === "string" ? `"${visible(row.value)}"` : visible(row.value);
  }
  if (row.text !== undefined) {
    return `"${visible(row.text.slice(0, 200))}${row.text.length > 200 ? "…" : ""}"`;
  }
  const { start, end, hex: digits } = spaces[row.space];
  if (row.start % 8 || row.end % 8 || row.start < 8 * start) return "";
  const [from, to] = [row.start / 8, Math.min(row.end / 8, row.start / 8 + 32, end)];
  const shown = digits.slice(2 * (from - start), 2 * (to - start)).replace(/..(?!$)/g, "$& ");
  return to < row.end / 8 ? `${shown}…` : shown;
}

/** Words for what is unusual about an element, each with its colour. */
function tagsOf(row) {
  if (row.kind !== "element") return [];
  return [
    row.isHidden && ["hidden", "hidden"],
    row.site.isCalculated && ["calculated", "fill"],
    row.state === "nil" && ["nil", "fill"],
    row.state === "omitted" && ["empty, left out", "fill"],
    row.state === "failed" && ["failed", "bad"],
  ].filter(Boolean);
}

function colourOf(leaf) {
  const colour = KINDS[leaf.kind][1];
  if (colour !== "value") return colour;
  if (leaf.parent?.state === "failed" && leaf.isSpan) return "bad";
  return leaf.isHidden ? "hidden" : `value${leaf.shade}`;
}
