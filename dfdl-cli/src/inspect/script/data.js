// The data: as bytes beside their characters, or as bits above their fields.

const BIT_PIXELS = 13;
const CODE_PAGE = model.codePage && Array.from(model.codePage.characters);

/** The neighbouring items that have the same key. */
function runsOf(items, keyOf) {
  const runs = [];
  items.forEach((item, index) => {
    if (index && keyOf(item) === keyOf(items[index - 1])) runs.at(-1).length++;
    else runs.push({ item, index, length: 1 });
  });
  return runs;
}

class Data {
  constructor(select) {
    Object.assign(this, { select, selected: null, space: 0, attempt: null });
    Object.assign(this, { showsBits: false, isRightToLeft: false, lineBytes: 16 });
    this.list = new List(byId("data"), (index) => {
      const first = (this.firstLine + index) * this.lineBytes;
      const offsets = Array.from({ length: this.lineBytes }, (_, column) => first + column);
      return this.showsBits ? this.makeBitLine(offsets) : this.makeHexLine(offsets);
    });
    this.list.element.addEventListener("mousedown", (event) => this.press(event));
    this.list.element.addEventListener("keydown", (event) => this.type(event));
  }

  get firstLine() {
    return Math.floor(spaces[this.space].start / this.lineBytes);
  }

  /** The line of a bit, or the nearest in the window. */
  lineOf(bit) {
    const line = Math.floor(bit / 8 / this.lineBytes) - this.firstLine;
    return Math.max(0, Math.min(line, this.list.count - 1));
  }

  show(row) {
    Object.assign(this, { selected: row, space: row?.space ?? 0 });
    this.attempt = row?.kind === "rejected" ? row : (row?.attempt ?? null);
    const pixels = this.list.element.clientWidth;
    const fitting = Math.max(1, Math.floor((pixels - 24) / (8 * BIT_PIXELS)));
    this.lineBytes = this.showsBits ? fitting : pixels < 634 ? 8 : 16;
    const lineCount = Math.ceil(spaces[this.space].end / this.lineBytes) - this.firstLine;
    this.list.resize(lineCount, this.showsBits ? 108 : 20);
    byId("space").textContent = byId("space").title = this.heading();
    this.list.reveal(
      this.lineOf(row?.start ?? 0),
      this.lineOf(row ? Math.max(row.start, row.end - 1) : 0),
    );
  }

  heading() {
    const { layer, start, end, length } = spaces[this.space];
    const name = layer ? `Decoded by the layer at ${positionText(layer.start)}` : "Data";
    const part = end > start ? `bytes ${start} to ${end - 1} of ${length}` : "outside the window";
    const reading = this.attempt ? ", as the rejected attempt read it" : "";
    return `${name}${end - start < length ? ` (${part})` : ""}${reading}`;
  }

  /** The bits of a byte, the most significant first, or none if it is outside the window. */
  bitsOf(offset) {
    const { space, selected, attempt } = this;
    if (offset < spaces[space].start || offset >= spaces[space].end) return [];
    const isLeastFirst = leafAt(space, 8 * offset, attempt)?.isLeastFirst;
    const byte = byteAt(space, offset);
    return [7, 6, 5, 4, 3, 2, 1, 0].map((power) => {
      const bit = 8 * offset + (isLeastFirst ? power : 7 - power);
      const leaf = leafAt(space, bit, attempt);
      const isSelected = selected && selected.start <= bit && bit < selected.end;
      const colour = isSelected ? "selected" : leaf ? colourOf(leaf) : "unread";
      return { bit, leaf, colour, isLeastFirst, digit: (byte >> power) & 1 };
    });
  }

  /** A cell for some bits, each of which has its share of the width and its own colour. */
  makeCell(bits, text) {
    const runs = runsOf(bits, (it) => it.colour);
    const cell = Object.assign(make("span", runs.length === 1 ? bits[0].colour : "", text), {
      bits,
    });
    if (runs.length > 1) {
      const share = (count) => `${(100 * count) / bits.length}%`;
      const stops = runs.map(({ item, index, length }) => {
        return `var(--${item.colour}) ${share(index)} ${share(index + length)}`;
      });
      cell.style.background = `linear-gradient(to right, ${stops})`;
    }
    return cell;
  }

  /** Marks the place of a selection that has no length. */
  addCaret(cell) {
    const { start, end } = this.selected ?? {};
    const isAtEnd = start === 8 * spaces[this.space].length;
    const marked = start === end && cell.bits.find((it) => it.bit === start - isAtEnd);
    if (!marked) return cell;
    cell.classList.add("caret");
    cell.classList.toggle("after", isAtEnd !== Boolean(this.showsBits && marked.isLeastFirst));
    return cell;
  }

  makeHexLine(offsets) {
    const [digits, characters] = [make("div", "cells digits"), make("div", "cells characters")];
    for (const offset of offsets) {
      const bits = this.bitsOf(offset);
      const cell = this.makeCell(bits, bits.length ? hex(byteAt(this.space, offset), 2) : "");
      // An attempt's colours hide those of the parse, in which these bytes may be left over.
      const isLeftOver = this.attempt && leafAt(this.space, 8 * offset)?.kind === "leftOver";
      cell.classList.toggle("retried", Boolean(isLeftOver && bits[0]?.leaf?.attempt));
      digits.append(this.addCaret(cell));
      characters.append(this.makeCharacterCell(offset, bits));
    }
    return make("div", "line hex", make("span", "offset", hex(offsets[0], 8)), digits, characters);
  }

  /** The characters that start in a byte. One that was not read as text gets a faint guess. */
  makeCharacterCell(offset, bits) {
    const textBits = bits
      .filter((it) => it.leaf?.encoding)
      .sort((one, other) => one.bit - other.bit);
    if (bits.length && !textBits.length) {
      const byte = byteAt(this.space, offset);
      const guess = CODE_PAGE?.[byte] ?? (byte < 0x80 ? String.fromCharCode(byte) : "\0");
      const cell = this.makeCell(bits, glyph(guess));
      cell.classList.add("guess");
      return cell;
    }
    const starting = textBits.flatMap(({ leaf, bit }) => {
      const found = characterAt(leaf, bit);
      return found?.start === bit ? [glyph(found.character)] : [];
    });
    const cell = this.makeCell(bits, starting.join(""));
    cell.classList.toggle("several", starting.length > 1);
    return cell;
  }

  /** From right to left, a field whose least significant bit comes first is in one piece. */
  makeBitLine(offsets) {
    const line = make("div", "line bits");
    line.style.gridTemplateColumns = `repeat(${8 * offsets.length}, minmax(0, 1fr))`;
    const place = (cell, row, index, length, ...classes) => {
      cell.style.gridArea = `${row} / ${index + 1} / span 1 / span ${length}`;
      cell.classList.add(...classes);
      line.append(cell);
    };
    const columns = [];
    for (const offset of this.isRightToLeft ? offsets.toReversed() : offsets) {
      const bits = this.bitsOf(offset);
      if (bits.length) {
        const heading = `byte ${offset} = ${hex(byteAt(this.space, offset), 2)}`;
        place(make("span", "", heading), 1, columns.length, 8, "byte");
      }
      columns.push(...(bits.length ? bits : Array(8).fill(null)));
    }
    for (const { item, index, length } of runsOf(columns, (it) => it?.leaf)) {
      if (!item?.leaf) continue;
      const [{ leaf }, bits] = [item, columns.slice(index, index + length)];
      bits.forEach((it, column) => {
        const cell = this.addCaret(this.makeCell([it], String(it.digit)));
        place(cell, 2, index + column, 1, ...(column ? [] : ["edge"]));
      });
      const owner = leaf.kind === "value" ? leaf.parent : leaf;
      for (const run of runsOf(bits, (it) => characterAt(leaf, it.bit))) {
        const character = characterAt(leaf, run.item.bit)?.character;
        const meaning = character ? visible(character) : visible(owner.value ?? "");
        // Under a bit or two, the start of a word would say nothing.
        const text = run.length < 3 && meaning.length > run.length ? "" : meaning;
        const cell = this.makeCell(bits.slice(run.index, run.index + run.length), text);
        place(cell, 3, index + run.index, run.length, "meaning", "edge");
      }
      // Many schemas wrap each field in an element that has the telling name.
      const { site, parent, number, next } = owner;
      const isWrapped =
        site && parent?.site && parent.number + 1 === number && parent.next === next;
      const name = (isWrapped ? `${visible(parent.site.name)}/` : "") + nameOf(owner);
      const label = Object.assign(this.makeCell(bits, name), { title: name });
      place(label, 4, index, length, "label", "edge", ...(length < 4 ? ["narrow"] : []));
    }
    return line;
  }

  press(event) {
    const { bits } = event.target;
    if (!bits?.length) return;
    event.preventDefault();
    this.list.element.focus();
    const { left, width } = event.target.getBoundingClientRect();
    const index = Math.floor(((event.clientX - left) / width) * bits.length);
    const { leaf } = bits[Math.max(0, Math.min(index, bits.length - 1))];
    if (leaf) this.select(leaf);
  }

  type(event) {
    if (!this.selected || event.altKey || event.ctrlKey || event.metaKey) return;
    const { start, end } = this.selected;
    const lineBits = 8 * this.lineBytes;
    const sides = [start - 1, end];
    const [left, right] = this.showsBits && this.isRightToLeft ? sides.toReversed() : sides;
    const bit = {
      ArrowLeft: left,
      ArrowRight: right,
      ArrowUp: start - lineBits,
      ArrowDown: Math.max(start + lineBits, end),
    }[event.key];
    if (bit === undefined) return;
    event.preventDefault();
    const leaf = leafAt(this.space, bit, this.attempt);
    if (leaf) this.select(leaf);
  }
}
