// Draws the figures on a canvas: a lane for each stage, and a column for each patch.

const FIELD_HEIGHT = 200; // Pixels, as are these others.
const [WIDEST_GUTTER, HEADING, LEAST_LANE, LEAST_PITCH, GREATEST_PITCH, OUTLINE_SIDE] = [96, 30, 30, 16, 36, 512];
// Figures are never drawn too small to recognise. In a full lane, more stand in the gaps between them.
const LAYER_OFFSETS = [[0, 0], [0.5, 0.5], [0.5, 0], [0, 0.5]];

// How far through the part of a step from `start` to `end` the moment is, from 0 to 1.
const progress = (moment, start, end) => Math.min(Math.max((moment - start) / (end - start), 0), 1);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

class Field {
  constructor(canvas, run, slots) {
    const { color: ink, fontFamily } = getComputedStyle(canvas);
    Object.assign(this, { canvas, run, ink, fontFamily, width: canvas.clientWidth, pen: canvas.getContext("2d") });
    const { stages, patches } = run;
    this.pen.font = `600 12px ${fontFamily}`;
    const labels = [...stages.map(({ name }) => name), ...run.stageTotals.at(-1), "000,000"];
    const widest = Math.max(...labels.map((label) => this.pen.measureText(label).width));
    this.left = stages.length > 1 ? Math.min(widest + 4, WIDEST_GUTTER) : 0;
    this.top = patches.length ? HEADING : 0;
    this.column = (this.width - this.left) / (patches.length || 1);
    this.layOut(stages.map((_, stage) => Math.max(...slots.filter((_, group) => group % stages.length === stage))));
    canvas.style.height = `${this.height}px`;
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];

    this.figures = run.colours.map((colour, group) =>
      this.sprite(colour, (pen) => pen.fill(new Path2D(stages[group % stages.length].outline))),
    );
    this.marks = {};
    for (const [event, sign] of Object.entries({ ...run.marks, gone: "×" })) {
      this.marks[event] = this.sprite(ink, (pen) => {
        Object.assign(pen, { font: `600 ${OUTLINE_SIDE}px ${fontFamily}`, textAlign: "center", textBaseline: "middle" });
        pen.fillText(sign, OUTLINE_SIDE / 2, OUTLINE_SIDE / 2);
      });
    }
  }

  // Choose the greatest spacing at which each lane holds all that it ever needs to, and share out the height.
  layOut(needed) {
    const room = Math.max(FIELD_HEIGHT - this.top, (LEAST_LANE + 6) * needed.length);
    let heights;
    for (this.pitch = GREATEST_PITCH; ; this.pitch -= 1) {
      this.across = Math.max(Math.floor((this.column - 5) / this.pitch), 1);
      heights = needed.map((count) => Math.max(LEAST_LANE, Math.ceil(count / this.across) * this.pitch + 5));
      if ((sum(heights) <= room && this.pitch <= this.column - 5) || this.pitch <= LEAST_PITCH) break;
    }
    this.isCrowded = sum(heights) > room;
    const extras = heights.map((height) => height - LEAST_LANE + 0.01);
    const spare = room - LEAST_LANE * needed.length;
    this.height = this.top;
    this.lanes = extras.map((extra) => {
      const [y, height] = [this.height, LEAST_LANE + (spare * extra) / sum(extras)];
      this.height += height;
      return { y, height, rows: Math.max(Math.floor((height - 4) / this.pitch), 1) };
    });
  }

  // Filling an outline or a letter is slow, so each is painted once and then copied.
  sprite(colour, paint) {
    const sprite = document.createElement("canvas");
    sprite.width = sprite.height = Math.ceil(1.5 * this.pitch * devicePixelRatio);
    const pen = sprite.getContext("2d");
    pen.scale(sprite.width / OUTLINE_SIDE, sprite.width / OUTLINE_SIDE);
    pen.fillStyle = colour;
    paint(pen);
    return sprite;
  }

  // Slots fill a lane from the left, so that it reads as a bar.
  locate([group, slot]) {
    const stage = group % this.lanes.length;
    const { y, height, rows } = this.lanes[stage];
    const [layer, place] = [Math.floor(slot / (rows * this.across)), slot % (rows * this.across)];
    const [right, down] = LAYER_OFFSETS[layer % LAYER_OFFSETS.length];
    const along = (index, count, length) =>
      this.isCrowded
        ? this.pitch / 2 + ((length - this.pitch) * index) / Math.max(count - 0.5, 1)
        : (length * (index + 0.5)) / count;
    const start = this.left + Math.floor(group / this.lanes.length) * this.column;
    return {
      group,
      size: this.run.stages[stage].size * this.pitch,
      x: start + 1 + along(Math.floor(place / rows) + right, this.across, this.column - 5),
      y: y + 1 + along((place % rows) + down, rows, height - 5),
    };
  }

  // Draw a moment, from 0 to 1, of the step that leads to census `step`.
  draw(moves, step, moment) {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.clearRect(0, 0, this.width, this.height);
    this.drawLabels(step);
    this.drawGround(step);
    for (const move of moves) this.drawFigure(move, moment);
  }

  drawLabels(step) {
    const { pen, run } = this;
    Object.assign(pen, { globalAlpha: 1, textBaseline: "middle", fillStyle: this.ink });
    const label = (name, total, x, y, room) => {
      pen.font = `12px ${this.fontFamily}`;
      let shown = name;
      while (shown.length > 2 && pen.measureText(shown).width > room * 1.2) shown = `${shown.slice(0, -2)}…`;
      pen.fillText(shown, x, y + 7, room);
      pen.font = `600 12px ${this.fontFamily}`;
      pen.fillText(total, x, y + 20, room);
    };
    run.patches.forEach((name, patch) => {
      label(name, run.patchTotals[step][patch], this.left + patch * this.column + 2, 0, this.column - 6);
    });
    if (!this.left) return;
    run.stages.forEach(({ name }, stage) => label(name, run.stageTotals[step][stage], 0, this.lanes[stage].y, this.left - 4));
  }

  // A tinted box for each group, with a dashed border where a catastrophe strikes.
  drawGround(step) {
    const { pen, run, lanes } = this;
    const struck = (run.flows[step - 1] ?? []).filter(([event]) => event === "catastrophe").map(([, group]) => group);
    run.colours.forEach((colour, group) => {
      const { y, height } = lanes[group % lanes.length];
      Object.assign(pen, { globalAlpha: 0.09, fillStyle: colour });
      pen.beginPath();
      pen.roundRect(this.left + Math.floor(group / lanes.length) * this.column + 1, y + 1, this.column - 4, height - 4, 5);
      pen.fill();
      if (!struck.includes(group)) return;
      Object.assign(pen, { globalAlpha: 1, strokeStyle: this.ink, lineWidth: 2 });
      pen.setLineDash([6, 4]);
      pen.stroke();
    });
  }

  // Within a step the deaths come first, then births, then moves, and then any later losses.
  drawFigure({ from, to, last, isNew, event }, moment) {
    const [start, end] = [this.locate(from), this.locate(to ?? last)];
    const along = progress(moment, 0.35, 0.9);
    const between = (a, b) => a + (b - a) * along * along * (3 - 2 * along);
    const [x, y] = [between(start.x, end.x), between(start.y, end.y)];
    const grown = isNew ? progress(moment, 0.1, 0.5) : 1;
    const gone = to ? 0 : event === "death" ? progress(moment, 0, 0.45) : progress(moment, 0.55, 1);
    const stamp = (sprite, size, opacity, offset = 0) => {
      if (!size || !opacity) return;
      this.pen.globalAlpha = opacity;
      this.pen.drawImage(sprite, x + offset - size / 2, y - offset - size / 2, size, size);
    };
    stamp(this.figures[(along < 0.5 ? start : end).group], between(start.size, end.size) * grown, 1 - gone);
    if (event === "rounding") return;
    if (!to) stamp(this.marks.gone, this.pitch * 0.8, gone * (event === "catastrophe" ? 1 : 0.45));
    else if (this.marks[event]) stamp(this.marks[event], this.pitch * 0.48 * grown, 0.85, this.pitch * 0.33);
  }
}
