// Turns a lesson's Markdown into HTML for the playground.
import MarkdownIt from 'markdown-it';

const markdown = new MarkdownIt();
const { rules } = markdown.renderer;
const { escapeHtml } = markdown.utils;

// The site holds no other page of the manual, so a link is left as its words.
rules.link_open = rules.link_close = () => '';

/** @type {(tokens: {info: string, content: string}[], index: number) => string} */
rules.fence = (tokens, index) => {
  const { info, content } = tokens[index];
  const code = escapeHtml(content);
  if (info === 'diff') {
    return `<pre>${code.replace(/^\+.*/gm, '<ins>$&</ins>').replace(/^-.*/gm, '<del>$&</del>')}</pre>`;
  }
  if (info !== 'console' && info !== 'repl') return `<pre>${code}</pre>`;
  // The text goes on from what a search has found, so that stays in view.
  if (content.startsWith('$ timersim explore')) return `<pre>${code.replace(/^(\$ .*|\.\.\.)\n/gm, '').replace(/\n +/g, ' ')}</pre>`;
  // The page shows the same run beside the text, and has more room for it there.
  const summary = content.includes('--format timeline') ? 'As a terminal draws it' : 'On the command line';
  return `<details><summary>${summary}</summary><pre>${code}</pre></details>`;
};

/** @param {string} text */
export const lessonHtml = text => markdown.render(text);
