"use strict";
const [filters, query, checker, shown] = ["filters", "query", "checker", "shown"].map((id) => document.getElementById(id));
const findings = [...document.querySelectorAll(".finding")].map((element) => ({
  element,
  text: element.querySelector("summary").textContent.toLowerCase(),
}));

function filter() {
  const words = query.value.toLowerCase().split(/\s+/);
  let count = 0;
  for (const { element, text } of findings) {
    const wanted = ["", element.dataset.checker].includes(checker.value) && words.every((word) => text.includes(word));
    element.hidden = !wanted;
    count += wanted ? 1 : 0;
  }
  shown.value = `${count} of ${findings.length} shown`;
}

function openLinked() {
  const linked = findings.find(({ element }) => `#${element.id}` === location.hash);
  if (linked) linked.element.open = true;
}

filters.hidden = findings.length === 0;
filters.addEventListener("input", filter);
addEventListener("hashchange", openLinked);
filter();
openLinked();
