// The ways in which a scenario leaves the page: as a link, or as a file.
import { Core, Refusal } from './core';
import { MOST_STEPS_DRAWN } from './live_run';
import { attempt, notify, part } from './widgets';
import type { Workspace } from './workspace';

function download(name: string, type: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function connectSharing(workspace: Workspace): void {
  const core = new Core();
  const stem = () => workspace.state.name.replace(/\.tsim$/, '') || 'scenario';

  const formats: Record<string, () => Promise<void>> = {
    async tsim() {
      // A browser would add ".txt" to the name of plain text.
      download(`${stem()}.tsim`, 'application/octet-stream', workspace.state.text);
    },
    async svg() {
      const { output } = await core.ask('trace', { ...workspace.subject, format: 'svg', maxSteps: MOST_STEPS_DRAWN });
      download(`${stem()}.svg`, 'image/svg+xml', output);
    },
    // One file that compiles by itself: the program, with its header in place of each #include.
    async c() {
      const { files: [program, ...others] } = await core.ask('export', workspace.subject);
      const header = others.find(file => program.text.includes(`#include "${file.name}"\n`));
      if (!header) throw new Refusal('the program lacks its header');
      download(program.name, 'text/x-c', program.text.replaceAll(`#include "${header.name}"\n`, () => header.text));
    },
  };
  for (const [format, save] of Object.entries(formats)) {
    part(`save-${format}`).onclick = () => {
      (part('downloads') as HTMLDialogElement).close();
      attempt(async () => { await core.clear(); await save(); });
    };
  }
  part('download').onclick = () => (part('downloads') as HTMLDialogElement).showModal();

  part('link').onclick = async () => {
    const address = workspace.writeAddress();
    try {
      await navigator.clipboard.writeText(address);
      notify('The link is copied. It holds the scenario, and all that you have chosen.');
    } catch {
      prompt('Copy this link:', address);  // Only a secure page has the clipboard.
    }
  };
}
