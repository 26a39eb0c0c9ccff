// What is known of the selection, and its lines in the schema.

const MAX_SCHEMA_LINES = 200;
const MAX_LINE_CHARACTERS = 500;
const CONTEXT_LINES = 2;
const TAG = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<(\/?)([^\s<>/!?]+)(?:"[^"]*"|'[^']*'|[^<>"'])*>/g;

const schemaLines = [];

/** How many of some lines the first declaration in them takes. */
function declarationLineCount(lines) {
  const text = lines.join("\n");
  let depth = 0;
  for (const { 0: tag, 1: slash, 2: name, index } of text.matchAll(TAG)) {
    if (!name || (depth === 0 && (slash || !/(^|:)(element|sequence|choice|group)$/.test(name))))
      continue;
    depth += slash ? -1 : tag.endsWith("/>") ? 0 : 1;
    if (depth === 0) return text.slice(0, index + tag.length).split("\n").length;
  }
  return lines.length;
}

function showSchema({ file, line }) {
  const lines = (schemaLines[file] ??= sources.texts[file].split("\n"));
  const end = line - 1 + declarationLineCount(lines.slice(line - 1, line - 1 + MAX_SCHEMA_LINES));
  const first = Math.max(0, line - 1 - CONTEXT_LINES);
  const shown = lines.slice(first, end + CONTEXT_LINES);
  const indents = shown.map((text) => text.search(/\S/)).filter((indent) => indent >= 0);
  const elements = shown.map((text, index) => {
    const number = first + index + 1;
    const kept = text.slice(Math.min(...indents));
    const cut = kept.length > MAX_LINE_CHARACTERS ? `${kept.slice(0, MAX_LINE_CHARACTERS)}…` : kept;
    const className = line <= number && number <= end ? "own" : "";
    return make(
      "div",
      className,
      make("span", "faint", String(number)),
      visible(cut.replaceAll("\t", "  ")),
    );
  });
  byId("schema").replaceChildren(...elements);
  byId("schema").scrollTo(0, 0);
}

function showDetails(row) {
  const element = row.kind === "rejected" ? (failureIn(row) ?? elementOf(row)) : elementOf(row);
  const path = visible(row.kind === "rejected" ? row.path : pathOf(row));
  const kind = row.kind === "rejected" ? "rejected" : row.site ? "" : nameOf(row);
  byId("path").textContent = [path, kind].filter(Boolean).join(": ");
  const isValue = (it) => it.kind === "value";
  const span = row.site?.type ? rows.slice(row.number, row.next).find(isValue) : row;
  const isPacked = span?.isSpan && (span.start % 8 || span.end % 8);
  const facts = {
    [row.kind === "rejected" ? "reason" : "value"]: textOf(row),
    type: row.site?.type && `xs:${row.site.type}`,
    at: placeOf(row),
    length: lengthText(row),
    encoding: span?.encoding,
    "bit order": isPacked && `${span.isLeastFirst ? "least" : "most"} significant first`,
    is: tagsOf(row)
      .map(([word]) => word)
      .join(", "),
    "rejected because": row.attempt && visible(row.attempt.message),
    schema: element && visible(`${model.files[element.site.file]}:${element.site.line}`),
  };
  const known = Object.entries(facts).filter(([, text]) => text);
  byId("facts").replaceChildren(
    ...known.map(([name, text]) => make("span", "", make("span", "faint", name), text)),
  );
  if (element) showSchema(element.site);
  else byId("schema").replaceChildren();
}
