// An interval of a minute, which a time-out ends after an hour and a half.
const start = Date.now();
let ticks = 0;
const interval = setInterval(() => ++ticks, 60_000);
setTimeout(() => {
  clearInterval(interval);
  console.log(`${ticks} ticks at ${Math.round((Date.now() - start) / 1000)} s`);
}, 5_430_000);
