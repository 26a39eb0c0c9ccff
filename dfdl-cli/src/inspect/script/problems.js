// The error with its causes, or else the violations.

const LABELS = {
  LeftOverData: "Left-over data",
  Processing: "Processing error",
  Schema: "Schema definition error",
  Limit: "Limit exceeded",
  Validation: "Invalid",
};

/** The row that shows an entry of `model.errors`, unless that is outside the window. */
function rowOfError(number) {
  const error = model.errors[number];
  if (error.kind === "LeftOverData") return rows.find((row) => row.kind === "leftOver");
  const attempt = number ? rows.findLast((row) => row.cause === number) : null;
  if (attempt === undefined) return undefined;
  const failure = failureIn(attempt);
  // The elements around a failure have failed too, and may be all that the window has.
  const isInPath = failure && `${error.path}/`.startsWith(`${pathOf(failure)}/`);
  const { start, end } = spaces[failure?.space ?? 0];
  const isInWindow = isInPath && 8 * start <= failure.end && failure.end <= 8 * end;
  return isInWindow ? failure : (attempt ?? undefined);
}

/** The row of the likeliest cause: the first of the error's causes, the first of its, and so on. */
function rowToBlame() {
  const chain = model.errors.filter((error, number) => error.depth === number);
  return chain.map((_, number) => rowOfError(number)).findLast(Boolean);
}

function makeProblem(problem, findRow, select) {
  const { depth, kind, path, message, bit, file, line } = problem;
  // An error adds a position in a layer to that of the layer, which is no place in either.
  const inLayer = bit !== null && spaces.length > 1 && findRow();
  const position = inLayer?.space ? placeOf(inLayer) : bit !== null && positionText(bit);
  const place = [position && `at ${position}`, file && `${file}:${line}`];
  const button = make(
    "button",
    "",
    make("b", "", depth ? "rejected" : (LABELS[kind] ?? "Error")),
    ...(path ? [make("span", "code", visible(path))] : []),
    make("span", "", visible(message)),
    make("span", "faint", visible(place.filter(Boolean).join(", "))),
  );
  button.style.paddingLeft = `${8 + 16 * depth}px`;
  button.addEventListener("click", () => {
    const row = findRow();
    if (row) return select(row);
    button.append(make("span", "faint", "(not in this page)"));
    button.disabled = true;
  });
  return button;
}

function showProblems(select) {
  const { errors, violations, violationCount } = model;
  const lines = [
    ...errors.map((error, number) => makeProblem(error, () => rowOfError(number), select)),
    ...violations.map((violation) =>
      makeProblem(violation, () => findPath(violation.path), select),
    ),
  ];
  const unlisted = violationCount - violations.length;
  if (unlisted) lines.push(make("p", "faint", `and ${grouped(unlisted)} more`));
  byId("problems").replaceChildren(...lines);
  byId("problems").hidden = !lines.length;
}
