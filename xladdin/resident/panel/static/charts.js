// Draws a report's charts with Plotly, and saves them as pictures.

import { fileName, fromBase64, h, saveFile } from "./dom.js";

const COLOURS = ["#2a5db0", "#e08a1e", "#1d8a78", "#b8453c", "#7a5bb5", "#5aa9dd", "#8a6d3b", "#c9679f", "#66728a", "#8aa63a"];
const DASHES = ["solid", "dash", "dot"];
const [INK, MUTED, GRID] = ["#1c2536", "#566176", "#e8ecf2"];

let loading;
export const plotly = () => (loading ??= new Promise((resolve, reject) => document.head.append(
  h("script", { src: "plotly.min.js", onload: () => resolve(window.Plotly), onerror: reject }))));

// Plotly reads tags and links in any text that it is given.
const literal = (text) => String(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1 >> 1)}…${text.slice(-(most >> 1))}` : text);
// Plotly sets powers of ten with inline styles, which the page's policy refuses.
const axis = (more) => ({ gridcolor: GRID, zerolinecolor: "#98a3b5", automargin: true, fixedrange: true, tickformat: ",.12~g", ...more });
const caption = (words) => ({ text: literal(words), standoff: 8, font: { size: 11.5, color: MUTED } });
const denoised = (values) => values.map((value) => (value !== null && Math.abs(value) < 1e-10 ? 0 : value));

// Names stand at numbered places, so two that read alike stay apart.
const named = (names, most, more) => axis({
  tickmode: "array", tickvals: names.map((_, place) => place), showgrid: false, zeroline: false,
  ticktext: names.map((name) => literal(shortened(String(name), most))), ...more,
});

function bars(chart, width) {
  const { categories, series, kind } = chart;
  const places = categories.map((_, place) => place);
  const lone = series.length === 1 && kind === "bars";
  const traces = series.map(({ name, values, starts }, own) => ({
    type: "bar", orientation: "h", name: literal(name), y: places, base: starts ?? undefined,
    x: denoised(starts ? values.map((end, place) => (end === null ? null : end - starts[place])) : values),
    customdata: categories.map((category, place) => [literal(category), values[place], starts?.[place]]),
    hovertemplate: `%{customdata[0]}: ${starts ? "%{customdata[2]:,.5~r} to " : ""}%{customdata[1]:,.5~r}${lone ? "<extra></extra>" : ""}`,
    marker: { color: lone ? values.map((value) => COLOURS[value < 0 ? 1 : 0]) : COLOURS[own % COLOURS.length] },
  }));
  const perRow = kind === "bars" ? 12 + 9 * series.length : 22;
  return [traces, {
    height: Math.max(220, Math.min(900, 60 + perRow * categories.length)), bargap: categories.length < 4 ? 0.55 : 0.32,
    barmode: { bars: "group", stacked: "relative", ranges: "overlay" }[kind],
    xaxis: axis({}),
    yaxis: named(categories, Math.round(width / 13), {
      range: [categories.length - 0.5, -0.5], ticklabelstandoff: 6,
      ...(categories.length > 45 && { tickvals: [], title: caption("Point at a bar for its name") }),
    }),
  }];
}

function lines({ categories, series, across, unit }) {
  const isNumeric = categories.every((each) => typeof each === "number");
  const traces = series.map(({ name, values }, own) => ({
    type: "scatter", mode: categories.length > 30 ? "lines" : "lines+markers", name: literal(name),
    x: isNumeric ? categories : categories.map(literal), y: denoised(values), yhoverformat: ",.7~r",
    line: { color: COLOURS[own % COLOURS.length], width: 2, dash: DASHES[Math.floor(own / COLOURS.length) % 3] },
    marker: { size: 5 },
  }));
  return [traces, {
    height: 250, yaxis: axis({ rangemode: unit.startsWith("Level") ? "normal" : "tozero" }),
    xaxis: axis({ type: isNumeric ? "linear" : "category", showgrid: false, zeroline: false, nticks: 8, title: caption(across) }),
  }];
}

function heat({ categories, series, across, down }, width) {
  const z = series.map(({ values }) => denoised(values));
  const isSigned = !down || (z.flat().some((value) => value < 0) && z.flat().some((value) => value > 0));
  const trace = {
    type: "heatmap", z, xgap: 1, ygap: 1, colorbar: { tickformat: ",.12~g", thickness: 8, outlinewidth: 0 },
    text: series.map(({ name }) => categories.map((category) => literal(`${name}, ${category}`))),
    hovertemplate: "%{text}: %{z:,.5~r}<extra></extra>", zmid: isSigned ? 0 : undefined,
    colorscale: isSigned ? [[0, COLOURS[1]], [0.5, "#f7f8fa"], [1, COLOURS[0]]] : [[0, "#eef3fb"], [1, "#1b3f7d"]],
  };
  return [[trace], {
    height: Math.min(700, 170 + 18 * series.length), showlegend: false,
    xaxis: named(categories, 14, { title: caption(across) }),
    yaxis: named(series.map(({ name }) => name), Math.round(width / 15), { title: caption(down), autorange: down ? true : "reversed" }),
  }];
}

const histogram = ({ categories, series, across }) => [
  [{ type: "bar", x: categories, y: series[0].values, marker: { color: COLOURS[0] }, hovertemplate: "%{y} near %{x:,.5~r}<extra></extra>" }],
  { height: 230, bargap: 0.06, xaxis: axis({ showgrid: false, zeroline: false, title: caption(across) }), yaxis: axis({}) },
];

function figureOf(chart, width) {
  const [data, own] = ({ lines, heat, histogram }[chart.kind] ?? bars)(chart, width);
  const showlegend = own.showlegend ?? chart.series.length > 1;
  const letters = chart.series.reduce((sum, { name }) => sum + name.length + 9, 0);
  const legendHeight = showlegend ? Math.min(200, 22 * Math.ceil((8 * letters) / width)) : 0;
  const legend = {
    orientation: "h", xref: "container", x: 0, yref: "container", y: 0, yanchor: "bottom", traceorder: "normal",
    title: { text: literal(chart.down) },
  };
  return { data, layout: {
    font: { family: getComputedStyle(document.body).fontFamily, size: 11.5, color: INK },
    margin: { l: 8, r: 12, t: 8, b: 28 }, hovermode: "closest", dragmode: false, legend, showlegend, width,
    ...own, height: own.height + legendHeight,
  } };
}

// Many long names need the whole width.
export const isWide = ({ kind, categories, series }) => (kind === "heat" ? series.map(({ name }) => name) : categories)
  .filter((name) => String(name).length > 24).length > 3;

export async function draw(holder, chart) {
  const Plotly = await plotly();
  if (!holder.clientWidth) return;
  const { data, layout } = figureOf(chart, holder.clientWidth);
  await Plotly.react(holder, data, layout, { displayModeBar: false, showTips: false });
}

// For a report: at a fixed width, and with its title in the picture.
export async function saveChart(chart, format) {
  const Plotly = await plotly();
  const { data, layout } = figureOf(chart, 760);
  layout.height += 90;
  layout.margin = { l: 24, r: 24, t: 72, b: 40 };
  layout.title = {
    text: literal(chart.title), x: 0.02, xref: "container", font: { size: 16 },
    subtitle: { text: literal(chart.unit), font: { size: 12, color: MUTED } },
  };
  const size = { width: layout.width, height: layout.height, scale: format === "png" ? 2.5 : 1 };
  const image = await Plotly.toImage({ data, layout }, { format, imageDataOnly: true, ...size });
  saveFile(`${fileName(chart.title)}.${format}`, format === "png" ? fromBase64(image) : image);
}
