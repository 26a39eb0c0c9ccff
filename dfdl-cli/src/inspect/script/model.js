// The rows that the parser reported, and ways to find them.

const { sources, model } = JSON.parse(document.getElementById("content").textContent);

const spaces = model.spaces.map(({ length, start, hex }) => {
  return { length, start, end: start + hex.length / 2, hex, layer: null };
});

/** Each parent comes just before its children. Positions are in bits. */
const rows = [];

/** The rows that hold bits themselves, in order: for each attempt or `null`, and each space. */
const leaves = new Map();

/** There may be hundreds of thousands, so each is made in one piece. */
function makeRow(fields, parent) {
  const [kind, number] = [fields[0], rows.length];
  const [depth, space, start, end] = [fields[1], fields[2], fields[3], fields[4]];
  // The number of the first row after its descendants.
  const next = number + 1;
  // The innermost rejected attempt that it is in.
  const attempt = parent?.kind === "rejected" ? parent : (parent?.attempt ?? null);
  const isHidden = parent?.isHidden ?? false;
  if (kind === "element") {
    const site = model.sites[fields[5]];
    return {
      kind,
      depth,
      space,
      start,
      end,
      parent,
      number,
      next,
      attempt,
      isHidden: isHidden || site.isHidden,
      isOpen: site.type === "",
      site,
      index: fields[6],
      state: fields[7],
      value: fields[8],
    };
  }
  if (kind === "rejected") {
    return {
      kind,
      depth,
      space,
      start,
      end,
      parent,
      number,
      next,
      attempt,
      isHidden,
      isOpen: false,
      path: fields[5],
      message: fields[6],
      cause: fields[7],
    };
  }
  if (kind === "layer") {
    const content = spaces[fields[5]];
    return (content.layer = {
      kind,
      depth,
      space,
      start,
      end,
      parent,
      number,
      next,
      attempt,
      isHidden,
      isOpen: true,
      content,
    });
  }
  return {
    kind,
    depth,
    space,
    start,
    end,
    parent,
    number,
    next,
    attempt,
    isHidden,
    isSpan: true,
    shade: 0,
    isLeastFirst: fields[5],
    encoding: model.encodings[fields[6]],
    text: fields[7],
    widths: fields[8],
    textOffset: fields[9] ?? 0,
  };
}

function leavesOf(attempt, space) {
  if (!leaves.has(attempt)) leaves.set(attempt, []);
  return (leaves.get(attempt)[space] ??= []);
}

function readRows() {
  const ancestors = [];
  let valueCount = 0;
  for (const fields of model.rows) {
    while (ancestors.length > fields[1]) ancestors.pop().next = rows.length;
    const row = makeRow(fields, ancestors.at(-1) ?? null);
    if (row.kind === "value" || row.kind === "layer") row.shade = valueCount++ % 2;
    if ((row.isSpan || row.kind === "layer") && row.end > row.start) {
      leavesOf(row.attempt, row.space).push(row);
    }
    rows.push(row);
    ancestors.push(row);
  }
  for (const row of ancestors) row.next = rows.length;
  delete model.rows;
}
readRows();

/** The index of the last of `count` ascending keys that is at most `key`, or -1. */
function lastAtMost(count, keyAt, key) {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyAt(middle) <= key) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** The row that holds a bit as `attempt` read it, or else as the parse around that did. */
function leafAt(space, bit, attempt = null) {
  const list = leavesOf(attempt, space);
  const leaf = list[lastAtMost(list.length, (index) => list[index].start, bit)];
  if (leaf && bit < leaf.end) return leaf;
  return attempt && leafAt(space, bit, attempt.attempt);
}

function byteAt(space, offset) {
  const { hex, start } = spaces[space];
  return parseInt(hex.slice(2 * (offset - start), 2 * (offset - start) + 2), 16);
}

/** The characters of a span that is text, with the bits of each. */
function charactersOf(span) {
  let end = span.start + span.textOffset;
  return (span.characters ??= Array.from(span.text ?? "", (character, index) => {
    const start = end;
    end += span.widths[index] ?? span.widths;
    return { character, start, end };
  }));
}

function characterAt(span, bit) {
  const all = charactersOf(span);
  const found = all[lastAtMost(all.length, (index) => all[index].start, bit)];
  return found && bit < found.end ? found : null;
}

/** Whether a row is all that its element has, and so needs no line of its own. */
function isFolded(row) {
  return row.kind === "value" && row.parent.site?.type && row.parent.next === row.parent.number + 2;
}

function ancestorsOf(row) {
  const all = [];
  for (let above = row.parent; above; above = above.parent) all.push(above);
  return all;
}

/** The row itself if it is an element, or else the element around it. */
function elementOf(row) {
  return [row, ...ancestorsOf(row)].find((it) => it.kind === "element");
}

function stepOf(element) {
  return element.site.name + (element.index ? `[${element.index}]` : "");
}

function pathOf(row) {
  const elements = [row, ...ancestorsOf(row)].filter((it) => it.kind === "element");
  return elements.reduce((path, element) => `/${stepOf(element)}${path}`, "");
}

function findPath(path) {
  const last = path.slice(path.lastIndexOf("/") + 1);
  return rows.find(
    (row) => row.site && !row.attempt && stepOf(row) === last && pathOf(row) === path,
  );
}

/** The innermost element that failed in a rejected attempt, or with `null` in the whole parse. */
function failureIn(attempt) {
  const inside = attempt ? rows.slice(attempt.number, attempt.next) : rows;
  return inside.findLast((row) => row.state === "failed" && row.attempt === attempt);
}
