"use strict";
// Chooses as the rule `utility` does. Values are signed so that more is better.
(() => {
  const part = (name) => document.getElementById(`explorer-${name}`);
  const root = document.getElementById("explorer");
  const study = JSON.parse(root.dataset.study);
  const { designs, groups, tolerances, unit } = study;
  const neutral = tolerances.indexOf(null);
  const slider = part("tolerance");
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const mean = (values, chances) => sum(values.map((value, i) => value * chances[i]));

  function equivalent(values, chances, tolerance) {
    if (tolerance === null) return mean(values, chances);
    const possible = values.filter((_, i) => chances[i] > 0);
    const anchor = tolerance > 0 ? Math.min(...possible) : Math.max(...possible);
    const terms = values.map((value) => Math.exp(Math.min((anchor - value) / tolerance, 0)));
    return anchor - tolerance * Math.log(mean(terms, chances));
  }

  // Ties go to the better mean, then to the cheaper design, then to the earlier one.
  function best(...merits) {
    let left = designs.map((_, i) => i);
    for (const merit of merits) {
      const top = Math.max(...left.map((i) => merit[i]));
      left = left.filter((i) => merit[i] >= top - 1e-12 * Math.abs(top));
    }
    return left[0];
  }

  function printed(value, digits) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    const text = Math.abs(value).toLocaleString("en-US", options);
    return value < 0 && /[1-9]/.test(text) ? `−${text}` : text;
  }
  const figure = (value) => printed((study.sign * value) / unit.scale, unit.digits);
  const chance = (share) => (share > 0 && share < 0.01 ? "under 1" : printed(100 * share, 0));

  function addRow(body, cells, words, tag = "td") {
    const row = body.insertRow();
    cells.forEach((content, column) => {
      const cell = row.appendChild(document.createElement(tag));
      cell.className = column < words ? "" : "number";
      cell.append(content);
    });
    return row;
  }

  const inputs = groups.map((group) => {
    const input = document.createElement("input");
    Object.assign(input, { type: "number", min: 0, max: 100, step: "any" });
    input.setAttribute("aria-label", `Probability of ${group.name}, in per cent`);
    return input;
  });
  const given = groups.map((group) => String(Number((100 * group.probability).toPrecision(4))));
  const [scenarios, ranking] = [part("scenarios"), part("designs")];
  addRow(scenarios.tHead, ["Scenario", "Probability (%)", `${study.heading} (${unit.label})`], 1, "th");
  groups.forEach((group, i) => addRow(scenarios.tBodies[0], [group.name, inputs[i], ""], 1));
  const titles = [`Expected ${study.figure} (${unit.label})`, `Certainty equivalent (${unit.label})`];
  if (study.canLose) titles.push("Chance of a loss (%)");
  addRow(ranking.tHead, ["Design", "Turbines", ...titles], 2, "th");

  function show() {
    // An untouched field stands for its exact probability, which it shows rounded.
    const weights = inputs.map((input, i) =>
      input.value === given[i] ? 100 * groups[i].probability : Math.max(Number(input.value), 0));
    const total = sum(weights);
    part("note").textContent = !(total > 0) ? "Give some scenario a probability above zero."
      : Math.abs(total - 100) > 0.05 ? `These sum to ${printed(total, 1)} %, and count in proportion.` : "";
    if (!(total > 0)) return;
    const chances = weights.map((weight) => weight / total);
    const stop = Number(slider.value), tolerance = tolerances[stop];
    const scores = study.equivalents[stop].map((values) => equivalent(values, chances, tolerance));
    const means = study.equivalents[neutral].map((values) => mean(values, chances));
    const pick = best(scores, means, designs.map((design) => -design.investment));
    const margins = (study.margins.length ? study.margins : study.equivalents)[stop][pick];
    const build = equivalent(margins, chances, tolerance) >= 0;
    const { name, makeup, index } = designs[pick];

    Object.assign(root.dataset, { design: index, build });
    part("attitude").textContent = study.labels[stop];
    slider.setAttribute("aria-valuetext", study.labels[stop]);
    part("answer").textContent = build ? `This investor takes ${name}: ${makeup}.`
      : `This investor would not build. The best design for them is ${name}: ${makeup}.`;
    root.querySelectorAll(".panel").forEach((map, i) => (map.hidden = i !== pick));
    [...scenarios.tBodies[0].rows].forEach((row, i) => {
      row.cells[2].textContent = figure(study.equivalents[neutral][pick][i]);
    });
    ranking.tBodies[0].replaceChildren();
    designs.forEach((design, i) => {
      const cells = [design.name, design.makeup, figure(means[i]), figure(scores[i])];
      if (study.canLose) cells.push(chance(mean(study.loss_probability[i], chances)));
      addRow(ranking.tBodies[0], cells, 2).className = i === pick ? "best" : "";
    });
  }

  function reset() {
    slider.value = study.start;
    inputs.forEach((input, i) => (input.value = given[i]));
    show();
  }

  slider.max = tolerances.length - 1;
  scenarios.hidden = groups.length < 2;
  root.addEventListener("input", show);
  part("reset").addEventListener("click", reset);
  reset();
  root.hidden = false;
})();
