// Suggests articles and customers. A browser is slow with a long list, so it gets only the first that fit.

function addSuggestions(section) {
  const MOST = 50;
  for (const [name, known] of Object.entries(JSON.parse(document.getElementById("suggestions").textContent))) {
    const input = section.querySelector(`[name=${name}]`);
    const suggest = () => {
      const wanted = input.value.trim().toLowerCase();
      const fitting = known.filter((texts) => texts.some((text) => text.toLowerCase().includes(wanted)));
      input.list.replaceChildren(...fitting.slice(0, MOST).map(([key, words]) => new Option(words, key)));
    };
    input.addEventListener("input", suggest);
    suggest();
  }
}
