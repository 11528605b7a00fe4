"use strict";
// Reads the files of trace/ as store.py and reading.py do. Text reaches the page only as text nodes.
const FORMAT = 1;
const PAGE = 200;
const SAME_RECORD = "This record, though the rule may also read others of the subject";
const BY_SUBJECT = "Linked by subject and variable only";
const [home, view, trail] = ["home", "view", "trail"].map((id) => document.getElementById(id));

// Files

const loading = new Map();
const arrived = new Map();
window.adamkitTrace = (format, name, text) => arrived.set(name, { format, text });

function load(name) {
  if (!loading.has(name)) {
    const ran = new Promise((resolve) => {
      const src = `trace/${encodeURIComponent(name)}.js`;
      document.head.append(make("script", { src, onload: resolve, onerror: resolve }));
    });
    loading.set(name, ran.then(() => unpack(name)));
  }
  return loading.get(name);
}

async function unpack(name) {
  const file = arrived.get(name);
  arrived.delete(name);
  if (!file) throw new Error(`trace/${name}.js is missing. Keep index.html with its trace folder.`);
  if (file.format !== FORMAT) throw new Error(`trace/${name}.js is from another version of adamkit.`);
  const text = atob(file.text);
  const packed = new Uint8Array(text.length).map((_, n) => text.charCodeAt(n));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const start = bytes.indexOf(10) + 1;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(0, start)), (_, value) => {
    if (!value?.$) return value;
    const [offset, count, width] = value.$;
    const kind = { 1: Uint8Array, 2: Uint16Array, 4: Uint32Array }[width];
    return new kind(bytes.slice(start + offset, start + offset + count * width).buffer);
  });
}

async function loadTable(name) {
  const table = await load(`data-${name.toLowerCase()}`);
  table.named ??= new Map(table.variables.map((variable) => [variable.name, variable]));
  return table;
}

// Records

function valueOf(table, name, row) {
  const variable = table.named.get(name);
  return variable.values[variable.codes[row]];
}

const allRows = (table) => [...Array(table.records).keys()];

function ofSubject(table, subject) {
  if (!table.named.has("USUBJID")) return allRows(table);
  return allRows(table).filter((row) => valueOf(table, "USUBJID", row) === subject);
}

function partOf(output, number) {
  const [role, marks, , note] = output.parts[number];
  const sets = marks.map((mark) => output.sets[mark]);
  const { dataset, rows, conditions, variables } = output.selections[sets[0].selection];
  const chosen = rows.filter((_, n) => sets.every(({ bits }) => (bits[n >> 3] >> (n & 7)) & 1));
  const words = new Set([...conditions, ...sets.map((set) => set.words)].filter(Boolean));
  return { role, dataset, rows: [...new Set(chosen.sort())], variables, conditions: [...words], note };
}

function linksOf(table, row, names) {
  return table.links.flatMap((link) => {
    const place = link.rows.indexOf(row);
    if (place < 0 || (link.variables.length && !names.some((name) => link.variables.includes(name)))) return [];
    const rows = [...link.targets.subarray(link.starts[place], link.stops[place])];
    return [{ role: link.words, dataset: link.dataset, rows, exact: link.exact }];
  });
}

function ruleOf(table, row, name) {
  const { rules, ruled } = table.named.get(name);
  return rules[ruled?.[row] ?? 0];
}

const lookedUp = (table, names) => names.flatMap((name) => table.looked_up[name] ?? []);

async function readsOf(table, row, names, deep) {
  const read = new Map();
  const waiting = [...names];
  while (waiting.length) {
    for (const [source, name] of ruleOf(table, row, waiting.shift()).sources.map((text) => text.split("."))) {
      if (read.get(source)?.includes(name)) continue;
      read.set(source, [...(read.get(source) ?? []), name]);
      if (deep && source === table.name && table.named.has(name)) waiting.push(name);
    }
  }
  // A SUPP-- dataset that was merged is not in the trace: its domain has the qualifiers.
  for (const source of [...read.keys()].filter((name) => name.startsWith("SUPP"))) {
    if ((await load("contents")).datasets.some((each) => each.name === source)) continue;
    read.delete(source);
    read.set(source.slice(4), [...(read.get(source.slice(4)) ?? []), ...names]);
  }
  return read;
}

async function originsOf(table, row, variables) {
  const names = (variables.length ? variables : ["AVAL", "AVALC"]).filter((name) => table.named.has(name));
  const links = linksOf(table, row, names);
  const read = await readsOf(table, row, names, !links.length);
  read.delete(table.name);
  const telling = [...links.map((link) => link.dataset), ...lookedUp(table, names).filter((name) => name !== "ADSL")];
  for (const dataset of read.keys()) {
    if (links.length && !telling.includes(dataset)) read.delete(dataset);
  }
  return withOthers(table, row, names, links, read);
}

async function sourcesOf(table, row, name) {
  const read = await readsOf(table, row, [name], false);
  const isCopy = table.named.get(name).origin === "Predecessor";
  const links = linksOf(table, row, [name]).filter((link) => read.has(link.dataset) || !isCopy);
  return withOthers(table, row, [name], links, read);
}

async function withOthers(table, row, names, links, read) {
  const found = links.map((link) => ({ ...link, variables: read.get(link.dataset) }));
  for (const [dataset, variables] of read) {
    if (dataset === table.name) {
      found.push({ role: SAME_RECORD, dataset, rows: [row], variables });
    } else if (lookedUp(table, names).includes(dataset) || links.every((link) => link.dataset !== dataset)) {
      const source = await loadTable(dataset);
      const rows = ofSubject(source, valueOf(table, "USUBJID", row));
      const exact = source.one_each;
      found.push({ role: exact ? "The subject's record" : BY_SUBJECT, dataset, rows, variables, exact });
    }
  }
  return found;
}

// Elements

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

const paragraph = (text, className = "") => text && make("p", { className }, text);
const many = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const shown = (value) => (typeof value === "number" ? `${+value.toPrecision(15)}` : (value ?? ""));

// A click on the cell opens a card, in place of those after the card that holds the cell.
function traced(cell, content) {
  cell.classList.add("traced");
  cell.tabIndex = 0;
  cell.onkeydown = (event) => event.key === "Enter" && cell.click();
  cell.onclick = async () => {
    const holder = cell.closest("section");
    while (trail.lastChild && trail.lastChild !== holder) trail.lastChild.remove();
    (holder ?? view).querySelector(".chosen")?.classList.remove("chosen");
    cell.classList.add("chosen");
    const card = make("section", { ariaBusy: "true" }, paragraph("Loading…"));
    const close = () => {
      while (card.isConnected) trail.lastChild.remove();
      cell.classList.remove("chosen");
      trail.hidden = !trail.lastChild;
    };
    trail.append(card);
    trail.hidden = false;
    const button = make("button", { className: "close", onclick: close }, "Close");
    card.replaceChildren(make("div", {}, button, await attempt(content)));
    card.ariaBusy = "false";
    card.scrollIntoView({ block: "start" });
    if (!holder) cell.scrollIntoView({ block: "nearest", inline: "nearest" });
  };
  return cell;
}

async function attempt(content) {
  try {
    return (await content()).flat(Infinity);
  } catch (error) {
    return [paragraph(error.message, "warning")];
  }
}

// Long tables grow on request.
function paged(className, header, items, line) {
  const body = make("tbody");
  const more = make("button", { onclick: grow });
  function grow() {
    const done = body.rows.length;
    body.append(...items.slice(done, done + Math.max(PAGE, done)).map((item, n) => line(item, done + n)));
    more.hidden = body.rows.length === items.length;
    more.textContent = `Show more (${many(items.length - body.rows.length, "row")} left)`;
  }
  grow();
  return [make("table", { className }, make("thead", {}, header), body), more];
}

async function recordTable(table, rows, first = []) {
  const adsl = table.adam && first.some((name) => !table.named.has(name)) && (await loadTable("ADSL"));
  const leading = ["USUBJID", ...first, ...table.keys];
  const constant = (name) => ["STUDYID", "DOMAIN"].includes(name);
  const names = [...new Set([...leading, ...table.named.keys()])].sort((a, b) => constant(a) - constant(b));
  const columns = names
    .map((name) => [table.named.has(name) ? table : adsl, name])
    .filter(([owner, name]) => owner && owner.named.has(name));
  const heading = ([owner, name]) =>
    make("th", { title: owner.named.get(name).label }, owner === table ? name : `ADSL.${name}`);
  const line = (row) => {
    const cells = columns.map(([owner, name]) => {
      const own = owner === table ? row : ofSubject(owner, valueOf(table, "USUBJID", row))[0];
      const cell = make("td", {}, shown(valueOf(owner, name, own)));
      return owner.adam ? traced(cell, () => valueCard(owner, own, name)) : cell;
    });
    const number = make("td", {}, `#${row + 1}`);
    return make("tr", {}, table.adam ? traced(number, () => recordCard(table, row, first)) : number, cells);
  };
  return paged("records", make("tr", {}, make("th", {}, "Record"), columns.map(heading)), rows, line);
}

async function recordSet({ role, dataset, rows, variables, conditions, note, exact = true }) {
  const table = await loadTable(dataset);
  let size = many(rows.length, `${dataset} record`);
  if (conditions) {
    size += ` of ${many(new Set(rows.map((row) => valueOf(table, "USUBJID", row))).size, "subject")}`;
  }
  return [
    make("h3", {}, `${role}: ${size}`),
    paragraph(conditions?.length && `Selection: ${conditions.join("; ")}`, "quiet") || "",
    paragraph(note || (!table.adam && table.comment), "quiet"),
    exact ? "" : paragraph("These are candidates: the rule says which of them were used.", "warning"),
    rows.length ? make("div", { className: "scroll" }, await recordTable(table, rows, variables)) : "",
  ];
}

// Cards

async function statisticsCard(output, text, numbers) {
  const content = [make("h2", {}, text)];
  let earlier = "";
  for (const number of numbers) {
    const [id, name, value, ...rest] = output.statistics[number];
    const [place, method, warning, set] = rest.slice(0, 4).map((n) => output.texts[n]);
    const parts = rest[4];
    content.push(make("h2", {}, `${name} = ${value === "nan" ? "not estimable" : value}`));
    if (earlier === `${rest}`) {
      content.push(paragraph(`Result ${id}. The method and the records are those above.`, "quiet"));
      continue;
    }
    earlier = `${rest}`;
    content.push(
      paragraph(place),
      paragraph(`Method: ${method}`),
      paragraph(`Result ${id}. Analysis set: ${set}.`, "quiet"),
      paragraph(warning, "warning"),
      paragraph(parts.length ? "" : "It follows from the study's settings, and from no record."),
      await Promise.all(parts.map((part) => recordSet(partOf(output, part)))),
    );
  }
  const hint = "Click a record's number for its source records, or a value for its rule.";
  return [content, paragraph(hint, "quiet")];
}

async function recordCard(table, row, variables) {
  const origins = await originsOf(table, row, variables);
  return [
    make("h2", {}, `${table.name} record #${row + 1}`),
    paragraph(origins.length ? "" : "It has no one source record. Click a value for its rule."),
    await Promise.all(origins.map(recordSet)),
  ];
}

async function valueCard(table, row, name) {
  const { label, origin } = table.named.get(name);
  const { method, sources } = ruleOf(table, row, name);
  return [
    make("h2", {}, `${table.name}.${name} = ${shown(valueOf(table, name, row)) || "missing"}`),
    paragraph(`${label}. ${origin}. Record #${row + 1}.`, "quiet"),
    method.split("\n").map((line) => paragraph(line)),
    paragraph(sources.length ? `Sources: ${sources.join(", ")}` : "", "quiet"),
    await Promise.all((await sourcesOf(table, row, name)).map(recordSet)),
  ];
}

// Views

function gridView(output, grid) {
  const line = (tag) => (cells, number) => {
    let column = 0;
    const made = cells.map((given) => {
      const [text, colSpan, statistics] = typeof given === "string" ? [given, 1, []] : given;
      const place = column;
      column += colSpan;
      const cell = make(tag, { colSpan, className: grid.numeric[place] ? "number" : "" }, text);
      if (tag === "td" && place === grid.stub) cell.style.paddingLeft = `${10 + 16 * grid.indents[number]}px`;
      if (statistics.length) return traced(cell, () => statisticsCard(output, text, statistics));
      if (tag === "th" || !grid.dataset) return cell;
      const listed = { role: "Listed in this row", dataset: grid.dataset, rows: grid.records[number] };
      const card = async () => [make("h2", {}, text), await recordSet({ ...listed, variables: grid.variables[place] })];
      return traced(cell, card);
    });
    return make("tr", {}, made);
  };
  return [grid.title && make("h3", {}, grid.title), paged("grid", grid.header.map(line("th")), grid.rows, line("td"))];
}

function pictureView(output, { picture, statistics }) {
  const header = make("tr", {}, ["Of", "Statistic", "Value"].map((text) => make("th", {}, text)));
  const line = (number) => {
    const [, name, value, place] = output.statistics[number];
    const cell = make("td", { className: "number" }, value === "nan" ? "NE" : shown(+value));
    traced(cell, () => statisticsCard(output, output.caption, [number]));
    return make("tr", {}, make("td", {}, output.texts[place]), make("td", {}, name), cell);
  };
  return [
    make("img", { src: `trace/${encodeURIComponent(picture)}`, alt: output.caption }),
    make("h3", {}, "The numbers drawn"),
    paged("grid", header, statistics, line),
  ];
}

async function outputView(name) {
  const [body, { outputs }] = await Promise.all([load(`output-${name}`), load("contents")]);
  const output = Object.assign(body, outputs.find(({ id }) => id === name));
  const item = (each) => (each.rows ? gridView(output, each) : each.picture ? pictureView(output, each) : paragraph(each.text));
  return [
    make("h2", {}, output.caption),
    output.subtitles.map((text) => paragraph(text)),
    make("p", {}, make("a", { href: `tlf/${encodeURIComponent(name)}.docx` }, `${name}.docx`)),
    output.body.map(item),
    output.footnotes.map((text) => paragraph(text, "quiet")),
  ];
}

async function dataView(name) {
  const table = await loadTable(name);
  const holder = make("div");
  async function show(query) {
    let rows = allRows(table);
    for (const word of query.toLowerCase().split(/\s+/).filter(Boolean)) {
      const hits = table.variables.map(({ values }) => values.map((v) => shown(v).toLowerCase().includes(word)));
      rows = rows.filter((row) => table.variables.some(({ codes }, n) => hits[n][codes[row]]));
    }
    holder.replaceChildren(paragraph(many(rows.length, "record"), "quiet"), ...(await recordTable(table, rows)));
  }
  await show("");
  const placeholder = "Find records that hold these words";
  return [
    make("h2", {}, [table.name, table.label].filter(Boolean).join(": ")),
    table.comment.split("\n").map((text) => paragraph(text, "quiet")),
    make("input", { type: "search", placeholder, ariaLabel: placeholder, oninput: (event) => show(event.target.value) }),
    holder,
  ];
}

async function route() {
  const asked = location.hash;
  const [kind, name] = asked.slice(1).split("/");
  const content = new Map([["output", outputView], ["data", dataView]]).get(kind);
  trail.replaceChildren();
  view.replaceChildren(paragraph("Loading…"));
  [trail.hidden, home.hidden, view.hidden] = [true, Boolean(content), !content];
  if (!content) return;
  const parts = await attempt(() => content(decodeURIComponent(name)));
  if (asked !== location.hash) return;
  view.replaceChildren(make("div", {}, make("p", {}, make("a", { href: "#" }, "← Contents")), parts));
  view.parentNode.scrollTo(0, 0);
}

document.getElementById("filter").addEventListener("input", (event) => {
  const words = event.target.value.toLowerCase().split(/\s+/);
  for (const row of home.querySelectorAll("tr")) {
    row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
  }
});
window.addEventListener("hashchange", route);
route();
