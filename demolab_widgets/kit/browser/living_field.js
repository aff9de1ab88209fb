// Draws the figures on a canvas: a lane for each stage, and a column for each patch.

const FIELD_HEIGHT = 190; // Pixels, as are these others.
const [GUTTER, HEADING, LEAST_LANE, OUTLINE_SIDE] = [84, 30, 30, 512];
const MARKS = { birth: "+", gain: "+", transition: "↓", dispersal: "↔" };

// How far through the part of a step from `start` to `end` the moment is, from 0 to 1.
const progress = (moment, start, end) => Math.min(Math.max((moment - start) / (end - start), 0), 1);

class Field {
  constructor(canvas, run, slots) {
    Object.assign(this, { canvas, run, width: canvas.clientWidth });
    const { stages, patches } = run;
    this.left = stages.length > 1 ? GUTTER : 0;
    this.top = patches.length ? HEADING : 0;
    this.column = (this.width - this.left) / (patches.length || 1);
    const needed = stages.map((_, stage) => Math.max(...slots.filter((_, group) => group % stages.length === stage)));
    const room = Math.max(FIELD_HEIGHT - this.top, (LEAST_LANE + 6) * stages.length);

    // The greatest spacing at which every lane holds the most figures that it ever needs to.
    let heights, total;
    for (this.pitch = 34; ; this.pitch -= 1) {
      const across = Math.max(Math.floor((this.column - 7) / this.pitch), 1);
      heights = needed.map((count) => Math.max(LEAST_LANE, Math.ceil(count / across) * this.pitch + 7));
      total = heights.reduce((sum, height) => sum + height);
      if ((total <= room && this.pitch <= this.column - 7) || this.pitch <= 6) break;
    }
    let y = this.top;
    this.lanes = heights.map((least) => {
      const height = least + Math.max(room - total, 0) / heights.length;
      y += height;
      return { y: y - height, height, rows: Math.floor((height - 7) / this.pitch + 1e-6) };
    });
    this.height = y;
    canvas.style.height = `${y}px`;
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, y * devicePixelRatio];
    this.sprites = stages.map((stage) => this.sprite(stage));
  }

  // Filling an outline is slow, so each stage's figure is filled once and then copied.
  sprite({ outline, colour }) {
    const sprite = document.createElement("canvas");
    sprite.width = sprite.height = Math.ceil(2 * this.pitch * devicePixelRatio);
    const pen = sprite.getContext("2d");
    pen.scale(sprite.width / OUTLINE_SIDE, sprite.width / OUTLINE_SIDE);
    pen.fillStyle = colour;
    pen.fill(new Path2D(outline));
    return sprite;
  }

  // Slots fill a lane from the left, so that it reads as a bar.
  locate([group, slot]) {
    const stage = group % this.lanes.length;
    const { y, height, rows } = this.lanes[stage];
    const start = this.left + Math.floor(group / this.lanes.length) * this.column + 2;
    return {
      stage,
      x: start + (Math.floor(slot / rows) + 0.5) * this.pitch,
      y: y + (height - 3) / 2 + ((slot % rows) - (rows - 1) / 2) * this.pitch,
    };
  }

  // Draw a moment, from 0 to 1, of the step that leads to census `step`.
  draw(moves, step, moment) {
    const pen = this.canvas.getContext("2d");
    const style = getComputedStyle(this.canvas);
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    this.drawGround(pen, step, style);
    const marks = moves.map((move) => this.drawFigure(pen, move, moment)).filter(Boolean);
    pen.fillStyle = style.color;
    pen.textAlign = "center";
    for (const { sign, x, y, size, opacity } of marks) {
      pen.font = `600 ${Math.round(size)}px ${style.fontFamily}`;
      pen.globalAlpha = opacity;
      pen.fillText(sign, x, y);
    }
  }

  drawGround(pen, step, { color: ink, fontFamily }) {
    const { stages, patches, flows, stageTotals, patchTotals } = this.run;
    const label = (name, total, x, y, room) => {
      pen.fillStyle = ink;
      pen.font = `12px ${fontFamily}`;
      let shown = name;
      while (shown.length > 2 && pen.measureText(shown).width > room * 1.2) shown = `${shown.slice(0, -2)}…`;
      pen.fillText(shown, x, y + 7, room);
      pen.font = `600 12px ${fontFamily}`;
      pen.fillText(total, x, y + 20, room);
    };
    Object.assign(pen, { globalAlpha: 1, textAlign: "left", textBaseline: "middle" });
    patches.forEach((name, patch) => label(name, patchTotals[step][patch], this.left + patch * this.column + 2, 0, this.column - 6));
    if (this.left) stages.forEach(({ name }, stage) => label(name, stageTotals[step][stage], 0, this.lanes[stage].y, GUTTER - 4));

    const catastrophes = (flows[step - 1] ?? []).filter(([event]) => event === "catastrophe");
    const struck = new Set(catastrophes.map(([, group]) => Math.floor(group / stages.length)));
    for (let patch = 0; patch < (patches.length || 1); patch += 1) {
      const x = this.left + patch * this.column;
      this.lanes.forEach(({ y, height }, stage) => {
        Object.assign(pen, { globalAlpha: 0.09, fillStyle: stages[stage].colour });
        pen.beginPath();
        pen.roundRect(x, y, this.column - 3, height - 3, 5);
        pen.fill();
      });
      if (struck.has(patch)) {
        Object.assign(pen, { globalAlpha: 1, strokeStyle: ink, lineWidth: 2 });
        pen.setLineDash([6, 4]);
        pen.strokeRect(x + 1, this.top + 1, this.column - 5, this.height - this.top - 5);
      }
    }
  }

  // Draw one figure, and return the mark that goes over it, if any.
  drawFigure(pen, { from, to, last, isNew, event }, moment) {
    const [start, end] = [this.locate(from), this.locate(to ?? last)];
    const along = progress(moment, 0.35, 0.9);
    const between = (a, b) => a + (b - a) * along * along * (3 - 2 * along);
    const [x, y] = [between(start.x, end.x), between(start.y, end.y)];
    const sizeOf = ({ stage }) => this.run.stages[stage].size * this.pitch;
    const size = between(sizeOf(start), sizeOf(end)) * (isNew ? progress(moment, 0.1, 0.5) : 1);
    const isLate = isNew || event !== "death";
    const gone = to ? 0 : progress(moment, isLate ? 0.55 : 0, isLate ? 1 : 0.45);
    pen.globalAlpha = 1 - gone;
    pen.drawImage(this.sprites[(along < 0.5 ? start : end).stage], x - size / 2, y - size / 2, size, size);

    if (event === "rounding") return null;
    if (!to) return { sign: "×", x, y, size: this.pitch * 0.9, opacity: gone * (event === "catastrophe" ? 1 : 0.55) };
    if (!MARKS[event] || !size) return null;
    const corner = this.pitch * 0.32;
    return { sign: MARKS[event], x: x + corner, y: y - corner, size: Math.max(this.pitch * 0.45, 8), opacity: 0.85 };
  }
}
