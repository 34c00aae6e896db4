// A page that shows a plot and its tooltips, and loads nothing.

const STYLE = `body { margin: 1rem; }
svg { max-width: 100%; height: auto; }
#tooltip { position: fixed; padding: 4px 8px; border: 1px solid #ccc; background: white; font: 12px/1.5 sans-serif; white-space: pre; pointer-events: none; }`;

const SCRIPT = `const tooltip = document.getElementById("tooltip");
document.addEventListener("pointermove", ({ target, clientX, clientY }) => {
  const text = target.closest(".role-mark > [aria-label]")?.getAttribute("aria-label");
  tooltip.hidden = !text;
  tooltip.textContent = text?.replaceAll("; ", "\\n") ?? "";
  tooltip.style.left = Math.min(clientX + 12, innerWidth - tooltip.offsetWidth) + "px";
  tooltip.style.top = Math.min(clientY + 12, innerHeight - tooltip.offsetHeight) + "px";
});`;

const escaped = (text: string): string => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

/** Vega has escaped all the text within `svg`, and the script holds none of the plot's. */
export const pageOf = (svg: string, title: string): string => `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width">
<title>${escaped(title)}</title>
<link rel="icon" href="data:,">
<style>
${STYLE}
</style>
</head>
<body>
${svg}
<div id="tooltip" role="tooltip" hidden></div>
<script>
${SCRIPT}
</script>
</body>
</html>
`;
