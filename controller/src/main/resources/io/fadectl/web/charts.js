// The four charts of the chosen link. Lines differ in their dashes as well as in colour.
import uPlot from './uPlot.esm.js';

const LINES = [
  {stroke: '#0072b2', width: 1.6},
  {stroke: '#222222', width: 1.6, dash: [7, 4]},
  {stroke: '#d55e00', width: 1.6, dash: [2, 3]},
];

function axis(label, more = {}) {
  const font = '12px system-ui, sans-serif';
  return {label, font, labelFont: font, labelSize: 16, grid: {stroke: '#e8ebee', width: 1}, ticks: {show: false}, ...more};
}

function chart(id, lines, x, y, yScale) {
  const host = document.getElementById(id);
  const options = {
    width: 100,
    height: 100,
    legend: {show: false},
    cursor: {show: false},
    scales: {x: {time: false}, y: yScale},
    axes: [{size: 24, ...x}, {size: 50, ...y}],
    series: [{}, ...LINES.slice(0, lines).map(line => ({...line, points: {show: false}, pxAlign: 0}))],
  };
  const plot = new uPlot(options, [], host);
  new ResizeObserver(() => plot.setSize({width: host.clientWidth, height: host.clientHeight})).observe(host);
  return plot;
}

export class Charts {
  #topDb = 10;
  #decibels = {range: () => [this.#topDb - 50, this.#topDb]};
  #envelope = chart('envelope', 1, axis('run time, s'), axis('gain, dB'), this.#decibels);
  #shares = chart('shares', 2, axis('run time, s'), axis('share'), {range: [-0.03, 1.03]});
  #response = chart('response', 1, axis('offset from the carrier, MHz'), axis('gain, dB'), this.#decibels);
  #cdf = chart(
    'cdf', 3, axis('level against the mean, dB'),
    axis('probability', {splits: [1e-4, 1e-3, 1e-2, 0.1, 1], values: (plot, ticks) => ticks, filter: (plot, ticks) => ticks}),
    {distr: 3, range: () => [1e-4, 1]});

  draw(link) {
    const peakDb = Math.max(...[...link.envelope_db.y, ...link.response_db.y].filter(gain => gain !== null));
    // The axis moves only when it must, so that it does not jump with every fade.
    if (Number.isFinite(peakDb) && (peakDb > this.#topDb || peakDb < this.#topDb - 20)) {
      this.#topDb = 10 * Math.ceil(peakDb / 10);
    }
    this.#envelope.setData([link.envelope_db.x, link.envelope_db.y]);
    this.#shares.setData([link.a.x, link.a.y, link.b.y]);
    this.#response.setData([link.response_db.x, link.response_db.y]);
    this.#cdf.setData([link.cdf.x, link.cdf.y, link.theory.y, link.rayleigh.y]);
    document.getElementById('cdf-count').textContent = `${link.cdf_samples.toLocaleString('en')} samples`;
  }
}
