// Turns a run's flows into the moves of single figures. A group is one stage in one patch, and a
// place is [group, slot]. A figure keeps its slot for as long as it stays in its group.

// For each census, a list of {from, to, isNew, event}: where a figure began the step, where it ended
// it (null if it is gone), and the last thing that happened to it. Also the slots that each group needs.
function planMoves({ figureCounts, flows }) {
  const slots = figureCounts[0].map(() => 1);
  let groups = figureCounts[0].map(() => []);

  // The flows say how many meet each fate. Which figures those are is a matter of looks alone.
  let state = 1;
  const pick = (count) => (state = (state * 48271) % 2147483647) % count;

  const steps = figureCounts.map((wanted, step) => {
    groups = groups.map((members) => members.map(({ to }) => ({ from: to, to })));
    const moves = groups.flat();
    // A slot that is left stays empty until the next step, so that a cross can mark it.
    const taken = groups.map((members) => new Set(members.map(({ to }) => to[1])));
    const lowest = groups.map(() => 0);

    function enter(figure, group) {
      while (taken[group].has(lowest[group])) lowest[group] += 1;
      figure.to = [group, lowest[group]++];
      figure.from ??= figure.to;
      slots[group] = Math.max(slots[group], lowest[group]);
      groups[group].push(figure);
    }

    // Within a projection all fates are met at once, so newcomers are not among those chosen.
    function leave(group, event) {
      const members = groups[group];
      const isAtOnce = event === "death" || event === "transition";
      const earlier = isAtOnce ? members.filter((figure) => !figure.event) : [];
      const candidates = earlier.length ? earlier : members;
      if (!candidates.length) return null;
      return members.splice(members.indexOf(candidates[pick(candidates.length)]), 1)[0];
    }

    function apply([event, source, target, number]) {
      // With one figure for very many, a flow can far exceed those alive at any census.
      for (let done = 0; done < Math.min(number, 500); done += 1) {
        const figure = source === null ? { isNew: step > 0 } : leave(source, event);
        if (!figure) return;
        if (source === null) moves.push(figure);
        figure.event = event;
        if (target === null) [figure.last, figure.to] = [figure.to, null];
        else enter(figure, target);
      }
    }

    if (step) flows[step - 1].forEach(apply);
    // Where a figure stands for several individuals, the flows of figures do not add up exactly.
    wanted.forEach((count, group) => {
      const gap = count - groups[group].length;
      apply(gap > 0 ? ["rounding", null, group, gap] : ["rounding", group, null, -gap]);
    });
    return moves;
  });
  return { steps, slots };
}
