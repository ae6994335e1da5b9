// The link matrix. Its colours also differ in lightness, so they stay apart under colour blindness.
import {element} from './dom.js';

const VIRIDIS = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];
const STATES = {
  ricean: {mark: 'R', colour: '#f0e442'},
  rdr: {mark: 'D', colour: '#56b4e9'},
  mixture: {mark: 'M', colour: '#00456e', dark: true},
  fixed: {mark: 'F', colour: '#d55e00', dark: true},
  none: {mark: '–', colour: '#dddddd'},
  stored: {mark: 'S', colour: '#999999'},
};
const BLOCKED = {mark: '×', colour: '#000000', dark: true};
const MOVES = {ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowUp: [-1, 0], ArrowDown: [1, 0]};
const MARGIN_PX = 12;
const LEAST_CELL_PX = 8;
const LEAST_CELL_WITH_TEXT_PX = 22;

export function describe(link) {
  const gain = link.gain_db === null ? 'blocked' : `${link.gain_db.toFixed(1)} dB`;
  return link.a === null ? gain : `${gain}, ${link.state}, a = ${link.a.toFixed(2)}, b = ${link.b.toFixed(2)}`;
}

function viridis(share) {
  const position = Math.min(Math.max(share, 0), 0.999) * (VIRIDIS.length - 1);
  const [from, to] = VIRIDIS.slice(Math.floor(position));
  return `rgb(${from.map((value, i) => Math.round(value + (to[i] - value) * (position % 1)))})`;
}

export class Matrix {
  #grid;
  #legend;
  #onChoose;
  #cells = new Map();
  #rows = [];
  #chosen;
  #lowDb;
  #highDb;
  #redraw;

  constructor(grid, legend, onChoose) {
    this.#grid = grid;
    this.#legend = legend;
    this.#onChoose = onChoose;
    grid.addEventListener('click', event => event.target.dataset.link && onChoose(event.target.dataset.link));
    grid.addEventListener('keydown', event => this.#move(event));
    new ResizeObserver(() => this.#resize()).observe(grid.parentElement);
  }

  /** The run has one scale, so that a colour keeps its meaning. */
  setScale(scale) {
    if (scale.low_db !== this.#lowDb || scale.high_db !== this.#highDb) {
      [this.#lowDb, this.#highDb] = [scale.low_db, scale.high_db];
      this.#redraw?.();
    }
  }

  /** The colouring is "gain" or "state". */
  draw(links, colouring) {
    this.#redraw = () => this.draw(links, colouring);
    if (this.#cells.size === 0) {
      this.#build(links.map(link => link.name));
    }
    for (const link of links) {
      const cell = this.#cells.get(link.name);
      const look = link.gain_db === null ? BLOCKED : colouring === 'state' ? STATES[link.state] : this.#byGain(link.gain_db);
      cell.style.background = look.colour;
      cell.classList.toggle('dark', Boolean(look.dark));
      cell.textContent = look.mark;
    }
    this.#drawLegend(colouring);
  }

  /** The next drawing may have other links. */
  clear() {
    this.#grid.replaceChildren();
    this.#cells.clear();
    this.#rows = [];
  }

  choose(name) {
    for (const [cell, chosen] of [[this.#chosen, false], [this.#cells.get(name), true]]) {
      cell?.setAttribute('aria-selected', chosen);
      cell?.setAttribute('tabindex', chosen ? 0 : -1);
    }
    this.#chosen = this.#cells.get(name);
  }

  #build(names) {
    const [senders, receivers] = [0, 1].map(end => [...new Set(names.map(name => name.split(':')[end]))]);
    // A node that both sends and receives has no link to itself, so in the order of the links the
    // first sender would be the last receiver. Keep the columns in the order of the rows instead.
    receivers.sort((one, other) => (senders.indexOf(one) + 1 || Infinity) - (senders.indexOf(other) + 1 || Infinity) || 0);
    const header = (name, role) => element('div', name, {role, title: name});
    const known = new Set(names);
    this.#addRow(['', ...receivers].map(name => header(name, 'columnheader')));
    for (const sender of senders) {
      const cells = receivers.map(receiver => {
        const name = `${sender}:${receiver}`;
        if (!known.has(name)) {
          return element('div', '', {role: 'gridcell'});
        }
        const attributes = {role: 'gridcell', class: 'link', tabindex: -1, title: name, 'aria-label': name, 'data-link': name};
        return this.#cells.set(name, element('div', '', attributes)).get(name);
      });
      this.#rows.push(cells);
      this.#addRow([header(sender, 'rowheader'), ...cells]);
    }
    this.#grid.style.setProperty('--columns', receivers.length);
    this.#resize();
  }

  #addRow(cells) {
    this.#grid.appendChild(element('div', '', {role: 'row'})).append(...cells);
  }

  #resize() {
    if (this.#rows.length > 0) {
      const {offsetWidth, offsetHeight} = this.#grid.parentElement;
      const [header, first] = [this.#grid.firstChild.lastChild, this.#rows[0][0].previousSibling];
      const room = Math.min(
        (offsetWidth - first.offsetWidth - MARGIN_PX) / this.#rows[0].length,
        (offsetHeight - header.offsetHeight - MARGIN_PX) / this.#rows.length);
      const size = Math.max(LEAST_CELL_PX, Math.min(64, Math.floor(room) - 1));
      this.#grid.style.setProperty('--cell', `${size}px`);
      this.#grid.classList.toggle('dense', size < LEAST_CELL_WITH_TEXT_PX);
    }
  }

  #byGain(gainDb) {
    const share = (gainDb - this.#lowDb) / (this.#highDb - this.#lowDb);
    return {mark: Math.round(gainDb) || 0, colour: viridis(share), dark: share < 0.42};
  }

  #drawLegend(colouring) {
    const entry = (name, look) => {
      const item = element('span', `${look.mark} ${name}`);
      item.insertBefore(element('span', '', {class: 'swatch'}), item.firstChild).style.background = look.colour;
      return item;
    };
    const ramp = element('span', '', {class: 'ramp'});
    ramp.style.background = `linear-gradient(to right, ${VIRIDIS.map(rgb => `rgb(${rgb})`)})`;
    const gains = Number.isFinite(this.#lowDb) ? [`${this.#lowDb} dB`, ramp, `${this.#highDb} dB`] : [];
    const states = Object.entries(STATES).map(([name, look]) => entry(name, look));
    this.#legend.replaceChildren(...(colouring === 'state' ? states : gains), entry('blocked', BLOCKED));
  }

  #move(event) {
    const [down, right] = MOVES[event.key] ?? [];
    let row = this.#rows.findIndex(cells => cells.includes(event.target));
    if (down === undefined || row < 0) {
      return;
    }
    event.preventDefault();
    let column = this.#rows[row].indexOf(event.target);
    let cell;
    do {
      cell = this.#rows[row += down]?.[column += right];
    } while (cell && !cell.dataset.link);
    if (cell) {
      this.#onChoose(cell.dataset.link);
      cell.focus();
    }
  }
}
