// Measures the page once it is laid out, and leaves the findings as its only text.
addEventListener("load", () => {
  const faults = performance.getEntriesByType("resource").map((entry) => `fetched ${entry.name}`);
  const root = document.documentElement;
  if (root.scrollWidth > root.clientWidth) faults.push("the page scrolls sideways");

  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
  const plots = [...document.querySelectorAll("svg")];
  for (const plot of plots) {
    const [name, frame] = [plot.querySelector("title").textContent, plot.getBoundingClientRect()];
    const labels = [...plot.querySelectorAll("text")].map((text) => [text.textContent, text.getBoundingClientRect()]);
    labels.forEach(([label, box], index) => {
      if (!holds(frame, box)) faults.push(`${name}: ${label} is cut off`);
      for (const [other, otherBox] of labels.slice(index + 1)) {
        if (overlap(box, otherBox)) faults.push(`${name}: ${label} covers ${other}`);
      }
    });
  }
  document.body.textContent = JSON.stringify({ plots: plots.length, faults });
});
