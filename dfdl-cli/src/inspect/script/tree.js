// The tree of fields.

class Tree {
  constructor(select) {
    Object.assign(this, { select, selected: null, showsAllAttempts: false, shown: [] });
    this.list = new List(byId("tree"), (index) => this.makeLine(this.shown[index]));
    // A rejected attempt is shown at first only if it explains the error.
    for (const row of rows.filter((it) => it.kind === "rejected" && it.cause !== null)) {
      for (const it of [row, ...ancestorsOf(row)]) it.isPinned = true;
    }
    this.layOut();
    this.list.element.addEventListener("mousedown", (event) => this.press(event));
    this.list.element.addEventListener("keydown", (event) => this.type(event));
  }

  isListed(row) {
    return row.kind === "rejected" ? this.showsAllAttempts || row.isPinned : !isFolded(row);
  }

  hasChildren(row) {
    for (let number = row.number + 1; number < row.next; number = rows[number].next) {
      if (this.isListed(rows[number])) return true;
    }
    return false;
  }

  layOut() {
    this.shown = [];
    for (let number = 0; number < rows.length;) {
      const row = rows[number];
      const isListed = this.isListed(row);
      if (isListed) this.shown.push(row);
      number = isListed && row.isOpen ? number + 1 : row.next;
    }
    this.list.resize(this.shown.length, 20);
  }

  /** The line of a row, or of the nearest before it. */
  lineOf(row) {
    return lastAtMost(this.shown.length, (index) => this.shown[index].number, row.number);
  }

  show(row) {
    this.selected = row;
    if (this.shown[this.lineOf(row)] !== row) {
      row.isPinned = true;
      for (const above of ancestorsOf(row)) above.isOpen = above.isPinned = true;
      this.layOut();
    }
    this.list.element.setAttribute("aria-activedescendant", `row-${row.number}`);
    this.list.reveal(this.lineOf(row));
  }

  showAllAttempts(isOn) {
    this.showsAllAttempts = isOn;
    this.layOut();
    if (this.selected) this.show(this.selected);
  }

  toggle(row) {
    row.isOpen = !row.isOpen;
    this.layOut();
    this.select(row);
  }

  makeLine(row) {
    const hasChildren = this.hasChildren(row);
    const line = make(
      "div",
      "row",
      make("span", "twist", hasChildren ? (row.isOpen ? "▾" : "▸") : ""),
      make("span", "name", nameOf(row)),
      make("span", "text", textOf(row)),
      ...tagsOf(row).map(([word, colour]) => make("span", `tag ${colour}`, word)),
      make("span", "size", row.end > row.start ? lengthText(row) : ""),
    );
    line.classList.toggle("framing", Boolean(row.isSpan) && row.kind !== "value");
    line.classList.toggle("wrong", row.kind === "rejected" || KINDS[row.kind]?.[1] === "bad");
    line.classList.toggle("undone", row.kind === "rejected" || row.attempt !== null);
    line.style.paddingLeft = `min(${8 + 12 * row.depth}px, 50%)`;
    Object.assign(line, { row, id: `row-${row.number}`, role: "treeitem" });
    line.ariaLevel = row.depth + 1;
    line.ariaSelected = row === this.selected;
    if (hasChildren) line.ariaExpanded = row.isOpen;
    return line;
  }

  press(event) {
    const row = event.target.closest(".row")?.row;
    if (!row) return;
    // The line is about to be replaced, so the browser would not know what to focus.
    event.preventDefault();
    this.list.element.focus();
    if (event.target.matches(".twist") || event.detail === 2) this.toggle(row);
    else this.select(row);
  }

  type(event) {
    const row = this.selected;
    if (!row || event.altKey || event.ctrlKey || event.metaKey) return;
    const [page, canOpen] = [this.list.linesInSight, this.hasChildren(row)];
    const move = (lines) => {
      this.select(
        this.shown[Math.max(0, Math.min(this.lineOf(row) + lines, this.shown.length - 1))],
      );
    };
    const action = {
      ArrowUp: () => move(-1),
      ArrowDown: () => move(1),
      PageUp: () => move(-page),
      PageDown: () => move(page),
      Home: () => move(-Infinity),
      End: () => move(Infinity),
      ArrowLeft: () => (canOpen && row.isOpen ? this.toggle(row) : this.select(row.parent ?? row)),
      ArrowRight: () => canOpen && (row.isOpen ? move(1) : this.toggle(row)),
      Enter: () => canOpen && this.toggle(row),
    }[event.key];
    if (action) event.preventDefault();
    action?.();
  }
}
