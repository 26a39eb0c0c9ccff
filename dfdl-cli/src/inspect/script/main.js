// Joins the parts of the page, and handles the search and the keys that work anywhere.

const tree = new Tree(select);
const data = new Data(select);
const buttons = {};

function select(chosen) {
  const row = isFolded(chosen) ? chosen.parent : chosen;
  showDetails(row);
  tree.show(row);
  data.show(row);
}

function showSummary() {
  const [{ start, end, length }] = spaces;
  const title = visible(`${sources.dataName} as ${sources.schemaName}`);
  document.title = byId("title").textContent = title;
  const fieldCount = rows.reduce((sum, row) => sum + Boolean(row.site?.type && !row.attempt), 0);
  const outcome = model.errors.length ? "Failed" : model.violationCount ? "Invalid" : "Parsed";
  byId("status").textContent =
    `${outcome} · ${counted(length, "byte")} · ${counted(fieldCount, "field")} shown`;
  const notices = [
    end - start < length &&
      `This page shows a window: bytes ${grouped(start)} to ${grouped(end - 1)} of ${grouped(length)}.`,
    spaces.some((it) => it.layer && it.end - it.start < it.length) &&
      "Part of what a layer decoded is outside the window.",
  ].filter(Boolean);
  if (notices.length)
    notices.push("All of the data was given to the parser. Move the window with --from BYTE.");
  if (model.isCut) notices.push("There were too many fields and attempts to record them all.");
  byId("notice").textContent = notices.join(" ");
  byId("notice").hidden = !notices.length;
}

function findMatches(query) {
  if (/^@(\d+|0x[\da-f]+)$/i.test(query)) {
    return [leafAt(data.space, 8 * Number(query.slice(1)))].filter(Boolean);
  }
  const atPath = query.startsWith("/") && findPath(query);
  if (atPath) return [atPath];
  const has = (text) => text?.toLowerCase().includes(query.toLowerCase());
  return rows.filter((row) => {
    if (row.attempt && !tree.isListed(row.attempt)) return false;
    if (row.site) return has(stepOf(row)) || has(row.value);
    if (row.kind === "rejected") return tree.isListed(row) && has(row.message);
    return row.kind !== "value" && has(KINDS[row.kind][0]);
  });
}

/** Selects the first match from the selection on, or with a `step` the one after or before it. */
function search(step) {
  const query = byId("search").value;
  const matches = query ? findMatches(query) : [];
  byId("matches").textContent = query && "no match";
  if (!matches.length) return;
  const from = (tree.selected?.number ?? 0) - (step > 0 ? 0 : 1);
  const before = lastAtMost(matches.length, (index) => matches[index].number, from);
  const index = (before + (step < 0 ? 0 : 1) + matches.length) % matches.length;
  byId("matches").textContent = `${grouped(index + 1)} of ${grouped(matches.length)}`;
  select(matches[index]);
}

/** Makes a button, and its key, switch something on and off. */
function addSwitch(id, key, isOn, set) {
  const button = (buttons[key] = byId(id));
  const apply = (state) => {
    button.ariaPressed = state;
    set(state);
  };
  apply(isOn);
  button.addEventListener("click", () => {
    apply(button.ariaPressed !== "true");
    data.show(tree.selected);
  });
}

function addSwitches() {
  const values = leavesOf(null, 0).filter((leaf) => leaf.kind === "value");
  const mostly = (test) => 2 * values.filter(test).length > values.length;
  addSwitch(
    "right-to-left",
    "r",
    mostly((it) => it.isLeastFirst),
    (isOn) => (data.isRightToLeft = isOn),
  );
  addSwitch(
    "bits",
    "b",
    mostly((it) => it.start % 8 || it.end % 8),
    (isOn) => {
      data.showsBits = isOn;
      byId("right-to-left").hidden = !isOn;
    },
  );
  const attemptCount = rows.reduce((sum, row) => sum + (row.kind === "rejected"), 0);
  byId("attempts").textContent = `All rejected attempts (${grouped(attemptCount)})`;
  byId("attempts").hidden = !attemptCount;
  addSwitch("attempts", "a", false, (isOn) => tree.showAllAttempts(isOn));
  Object.assign(buttons, { t: byId("theme"), "?": byId("help") });
  byId("theme").addEventListener("click", () => {
    const { dataset } = document.documentElement;
    const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
    dataset.theme = (dataset.theme ? dataset.theme === "dark" : prefersDark) ? "light" : "dark";
  });
}

function goToProblem() {
  const row = rowToBlame() ?? (model.violations.length && findPath(model.violations[0].path));
  if (row) select(row);
  return row;
}

function addKeys() {
  byId("search").addEventListener("input", () => search(0));
  byId("search").addEventListener("keydown", (event) => {
    event.stopPropagation();
    if (event.key === "Enter") search(event.shiftKey ? -1 : 1);
    if (event.key === "Escape") byId("tree").focus();
  });
  document.addEventListener("keydown", (event) => {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    if (event.key === "/") byId("search").select();
    else if (event.key === "e") goToProblem();
    else if (buttons[event.key]?.hidden === false) buttons[event.key].click();
    else return;
    event.preventDefault();
  });
}

showSummary();
showProblems(select);
addSwitches();
addKeys();
if (!goToProblem() && rows.length) {
  // A root would highlight everything, and so hide the colours.
  select(rows.find((row) => row.site?.type && !row.attempt && !row.isHidden) ?? rows[0]);
}
byId("tree").focus();
addEventListener("resize", () => tree.selected && select(tree.selected));
