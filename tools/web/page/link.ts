// All that the page shows, and how a link spells it. People keep links, so a field never changes
// its meaning, and one that is unknown is passed over. docs/playground.md lists them.

export const BLANK = {
  name: 'scenario.tsim',
  profile: '',  // None: those that the file names.
  lesson: 0,
  exercise: 0,  // From 1. None: the lesson itself.
  view: 'run',
  step: 0,  // From 1. None: wherever there is most to see.
  systems: '',  // To compare, with commas between. None: all.
  delay: '1s',
  margin: false,
  large: false,
  predict: false,
  text: '',
};
export type State = typeof BLANK;

export function toFragment(state: State): string {
  const spell = (value: string | number | boolean) => encodeURIComponent(
    String(value === true ? 1 : value).replace(/\p{Surrogate}/gu, '\uFFFD'))
    // Mail and Markdown take these for the end of a link.
    .replace(/[!'()*]|\.$/g, c => `%${c.charCodeAt(0).toString(16).toUpperCase()}`);
  const keys = (Object.keys(BLANK) as (keyof State)[]).filter(key => key === 'text' || state[key] !== BLANK[key]);
  return '#' + keys.map(key => `${key}=${spell(state[key])}`).join('&');
}

/** Takes those of the fields that a State has, as its types. */
export function fieldsOf(given: Record<string, unknown>): Partial<State> {
  const convert = (value: unknown, blank: unknown) =>
    typeof blank === 'string' ? String(value)
      : typeof blank === 'number' ? Math.max(0, parseInt(String(value), 10) || 0)
        : Number(value) === 1;
  return Object.fromEntries(Object.entries(BLANK)
    .filter(([key]) => key in given).map(([key, blank]) => [key, convert(given[key], blank)]));
}

/** A plus stays a plus, as in `start+5s`. Throws URIError if the link has been damaged. */
export function fromFragment(fragment: string): Partial<State> {
  const pairs = fragment.slice(1).split('&').map(pair => /^(\w+)=(.*)$/s.exec(pair)).filter(pair => pair !== null);
  return fieldsOf(Object.fromEntries(pairs.map(([, key, value]) => [key, decodeURIComponent(value)])));
}
