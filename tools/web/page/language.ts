// Teaches the editor the scenario language: colours, completion and help. The words are the core's.
import { type CompletionSource, autocompletion } from '@codemirror/autocomplete';
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from '@codemirror/language';
import type { EditorState, Extension } from '@codemirror/state';
import { type Panel, hoverTooltip, showPanel } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { helpFor } from './call_help';
import { quickCore } from './core';
import type { Vocabulary } from './requests';
import { element } from './widgets';

// A profile's name may end in a version, and a clause's id has a dot.
const WORD = /^[\p{L}_][\p{L}\d_]*(-\d+(\.\d+)+|\.[a-z][a-z-]*)?/u;
const CALL_OR_KEYWORD = /([\p{L}\d_]+)(\s*[(:])?/gu;
const NEW_NAME = /(?:\)\s*=|^\s*handler)\s*(?!never\b)(\p{Ll}[\p{L}\d_]*)|^\s*(\p{Ll}[\p{L}\d_]*)\s*=/gmu;
const UNRESERVED_SETTINGS = ['quiz', 'choice', 'rule'];

const withoutComment = (line: string) => line.replace(/(#|\/\/).*/, '');

const COLOURS = HighlightStyle.define([
  { tag: tags.comment, class: 'tsim-comment' },
  { tag: tags.lineComment, class: 'tsim-comment trailing' },
  { tag: tags.keyword, class: 'tsim-keyword' },
  { tag: tags.macroName, class: 'tsim-call' },
  { tag: tags.atom, class: 'tsim-constant' },
  { tag: tags.number, class: 'tsim-number' },
  { tag: tags.labelName, class: 'tsim-label' },
]);

export function scenarioLanguage(words: Vocabulary): Extension {
  const calls = new Set(words.calls);
  const lineStarts = new Set([...words.settings, ...UNRESERVED_SETTINGS, ...words.statements]);
  const help = (word: string) => helpFor(word, words.help[word]);
  const keywords = new Set([...words.settings, ...words.statements, ...words.keywords]);
  const constants = new Set(words.constants.map(word => word.toLowerCase()));

  function token(stream: StringStream): string | null {
    if (stream.match(/^(#|\/\/).*/)) return stream.start === 0 ? 'comment' : 'lineComment';
    if (stream.match(/^\/\*.*?\*\//)) return 'comment';
    if (stream.match('@')) return 'labelName';
    if (stream.match(/^\d[\wµ]*(\.\d[\wµ]*)?/)) return 'number';
    if (!stream.match(WORD)) return stream.next(), null;
    const word = stream.current().toLowerCase();
    if (stream.match(/^\s*:/, false)) return 'labelName';
    if (stream.match(/^\s*\(/, false) && calls.has(word)) return 'macroName';
    if (stream.start === 0 && UNRESERVED_SETTINGS.includes(word)) return 'keyword';
    return keywords.has(word) ? 'keyword' : constants.has(word) ? 'atom' : null;
  }

  const complete: CompletionSource = async ({ state, pos, explicit }) => {
    const line = state.sliceDoc(state.doc.lineAt(pos).from, pos);
    if (withoutComment(line) !== line || !(explicit || /[\p{L}_]$/u.test(line))) return null;
    const names = ['main', ...[...state.doc.toString().matchAll(NEW_NAME)].map(found => found[1] ?? found[2])];
    const { typed, choices } = await quickCore.ask('complete', { line, names });
    const options = choices.filter(choice => choice !== typed).map(choice => {
      const [word] = choice.split('(');
      return { label: choice, info: word !== choice && calls.has(word) ? () => help(word) : undefined };
    });
    return { from: pos - typed.length, options, filter: false };
  };

  /** The name of the line's call, statement or setting, and where it is. */
  function topicAt(state: EditorState, pos: number): { word: string; from: number } | undefined {
    const line = state.doc.lineAt(pos);
    for (const { 1: written, 2: after, index } of withoutComment(line.text).matchAll(CALL_OR_KEYWORD)) {
      const word = written.toLowerCase();
      const isTopic = after ? after.endsWith('(') && calls.has(word) : lineStarts.has(word);
      if (isTopic && word in words.help) return { word, from: line.from + index };
    }
    return undefined;
  }

  const hover = hoverTooltip(({ state }, pos) => {
    const found = topicAt(state, pos);
    if (!found || pos < found.from || pos > found.from + found.word.length) return null;
    return { pos: found.from, end: found.from + found.word.length, create: () => ({ dom: help(found.word) }) };
  });

  // For those who have no pointer to hover with.
  function helpPanel(): Panel {
    const hint = 'Put the cursor on a line for help. Ctrl-Space lists what can come next, and Tab takes it.';
    const dom = element('div', 'help-panel', hint);
    return {
      dom,
      update({ state, selectionSet, docChanged }) {
        if (!selectionSet && !docChanged) return;
        const found = topicAt(state, state.selection.main.head);
        dom.replaceChildren(found ? help(found.word) : hint);
      },
    };
  }

  return [
    StreamLanguage.define({ token, languageData: { commentTokens: { line: '#' } } }),
    syntaxHighlighting(COLOURS),
    // With nothing chosen at first, Enter still starts a new line.
    autocompletion({ override: [complete], selectOnOpen: false, icons: false }),
    hover,
    showPanel.of(helpPanel),
  ];
}
