// Shows the tab-separated text of a textarea as cells to type in. The text is what is sent.

const rowsOf = (text) =>
  text
    .replace(/[\r\n]+$/, "")
    .split(/\r?\n/)
    .map((line) => line.split("\t"));

function edit(area) {
  const frame = document.createElement("div");
  frame.className = "scroll table-editor";
  area.before(frame);
  let rows = [];

  const store = () => {
    area.value = `${rows.map((row) => row.join("\t")).join("\n")}\n`;
  };

  function put(row, column, text) {
    while (rows.length <= row) rows.push([]);
    rows[row][column] = text;
  }

  function paste(event, row, column) {
    const text = event.clipboardData.getData("text/plain");
    const pasted = rowsOf(text);
    if (pasted.length === 1 && pasted[0].length === 1) return;
    event.preventDefault();
    const known = rows[0].map((heading) => heading.toLowerCase());
    const hasHeadings = pasted[0].some((cell) => known.includes(cell.trim().toLowerCase()));
    if (hasHeadings && !rows.slice(1).flat().some(Boolean)) {
      rows = pasted;
    } else {
      for (const [down, cells] of pasted.entries()) {
        for (const [across, cell] of cells.entries()) put(row + down, column + across, cell);
      }
    }
    store();
    draw();
  }

  function addRow(body, width) {
    const row = body.rows.length + 1;
    const line = body.insertRow();
    // Numbered as messages name them: the headings are row 1.
    line.append(
      Object.assign(document.createElement("th"), {
        scope: "row",
        textContent: row + 1,
      }),
    );
    for (let column = 0; column < width; column += 1) {
      const input = document.createElement("input");
      input.value = rows[row]?.[column] ?? "";
      input.ariaLabel = `${area.dataset.table}, row ${row + 1}, ${rows[0][column] ?? ""}`;
      input.addEventListener("paste", (event) => paste(event, row, column));
      input.addEventListener("input", () => {
        put(row, column, input.value);
        store();
        if (row === body.rows.length) addRow(body, width);
      });
      line.insertCell().append(input);
    }
  }

  function draw() {
    rows = rowsOf(area.value);
    frame.replaceChildren();
    // Other separators and quoted cells are for the server to read.
    if (rows[0].length < 2 || /(^|\t)"/m.test(area.value)) return;
    const width = Math.max(...rows.map((row) => row.length));
    const table = frame.appendChild(document.createElement("table"));
    const head = table.createTHead().insertRow();
    for (const textContent of ["Row", ...rows[0]]) {
      head.append(
        Object.assign(document.createElement("th"), {
          scope: "col",
          textContent,
        }),
      );
    }
    const body = table.createTBody();
    while (body.rows.length < Math.max(rows.length, 2)) addRow(body, width);
  }

  area.addEventListener("input", draw);
  draw();
}

for (const area of document.querySelectorAll("textarea[data-table]")) edit(area);
