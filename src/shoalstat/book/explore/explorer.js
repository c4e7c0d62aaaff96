// One listener serves every explorer on the page, including those that a notebook adds later.
if (!window.shoalstatExplorers) {
  window.shoalstatExplorers = new WeakMap();
  document.addEventListener("input", (event) => {
    const root = event.target.closest?.(".explorer");
    if (!root) return;
    const known = window.shoalstatExplorers;
    if (!known.has(root)) known.set(root, JSON.parse(root.querySelector("script").textContent));
    const { labels, pieces, frames } = known.get(root);
    let frame = 0;
    root.querySelectorAll("input").forEach((slider, i) => {
      const label = labels[i][slider.valueAsNumber];
      slider.setAttribute("aria-valuetext", label);
      slider.parentElement.querySelector("b").textContent = label;
      frame = frame * labels[i].length + slider.valueAsNumber;
    });
    root.querySelectorAll("[data-changes]").forEach((part, i) => {
      part.innerHTML = pieces[frames[frame][i]];
    });
  });
}
