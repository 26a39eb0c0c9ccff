// A scrolling list that makes only the lines in sight.

/** Browsers limit the height of an element, so a longer list scrolls faster instead. */
const MAX_LIST_PIXELS = 8_000_000;

class List {
  constructor(element, makeLine) {
    Object.assign(this, { element, makeLine, count: 0, linePixels: 1 });
    this.lines = make("div", "lines");
    this.room = make("div", "", this.lines);
    this.room.role = this.lines.role = "none";
    element.append(this.room);
    element.addEventListener("scroll", () => this.draw());
  }

  resize(count, linePixels) {
    Object.assign(this, { count, linePixels });
    this.room.style.height = `${Math.min(count * linePixels, MAX_LIST_PIXELS)}px`;
  }

  get linesInSight() {
    return Math.max(1, Math.floor(this.element.clientHeight / this.linePixels));
  }

  /** How far the lines move for each pixel of scrolling. */
  get speed() {
    const [pixels, sight] = [this.count * this.linePixels, this.element.clientHeight];
    return pixels > MAX_LIST_PIXELS ? (pixels - sight) / (MAX_LIST_PIXELS - sight) : 1;
  }

  draw() {
    const top = this.element.scrollTop * this.speed;
    const first = Math.floor(top / this.linePixels);
    const length = Math.min(this.count - first, this.linesInSight + 2);
    const lines = Array.from({ length }, (_, index) => this.makeLine(first + index));
    if (lines.length) lines[0].style.marginTop = `${first * this.linePixels - top}px`;
    this.lines.replaceChildren(...lines);
  }

  /** Draws, having scrolled to the lines from `first` to `last` if that shows more of them. */
  reveal(first, last = first) {
    const top = (this.element.scrollTop * this.speed) / this.linePixels;
    const height = this.element.clientHeight / this.linePixels;
    const isTall = last + 1 - first > height;
    const [above, below] = [top - first, last + 1 - (top + height)];
    // Lines just out of sight slide in, as under a key that is held. Others come to the middle.
    const isNear = !isTall && above < 2 && below < 2;
    const nearest = above > 0 ? first : top + Math.max(0, below);
    const line = isNear ? nearest : Math.min(first, (first + last + 1 - height) / 2);
    if (!isTall || last < top || first + 1 > top + height) {
      this.element.scrollTop = Math.round((line * this.linePixels) / this.speed);
    }
    this.draw();
  }
}
