/** A plugin while it is loaded. All that it has added through its `state` goes with it. */
import type { Client } from '@eludris/client';
import { changed } from '../store/changes';
import { home } from '../store/home';
import { messageActions, pluginCommands, type MessageAction, type PluginCommand } from './hooks';

/** Evaluates an expression of the user's own. The name shows in the stack of whatever that throws, also later. */
export const evaluate = (code: string, name: string): unknown =>
  (0, eval)(`(${code.trim().replace(/;$/, '')}\n)\n//# sourceURL=${sourceOf(name)}`) as unknown;

export const sourceOf = (name: string): string => `plugin:${encodeURIComponent(name)}.js`;

type Undo = () => void;

export class Running {
  onUnload: (() => unknown) | undefined;
  private readonly undos = new Set<Undo>();
  private hasStopped = false;

  constructor(private readonly onError: (error: unknown) => void) {}

  /** Each hook gives a function that takes it away again. */
  readonly state = {
    client: new Proxy(home, {
      get: (_home, key: keyof Client): unknown => {
        if (key === 'on') return this.listen;
        const value: unknown = Reflect.get(home, key);
        return typeof value === 'function' ? value.bind(home) : value;
      },
    }),
    addCommand: (command: PluginCommand): Undo => {
      if (!/^[^\s/]{1,32}$/.test(command.name))
        throw new Error("A command's name must be one word.");
      return this.adding(pluginCommands, {
        ...command,
        run: this.watched(command.run.bind(command)),
      });
    },
    addMessageAction: (action: MessageAction): Undo =>
      this.adding(messageActions, {
        label: action.label,
        run: this.watched(action.run.bind(action)),
      }),
    addStyle: (css: string): Undo => {
      const sheet = new CSSStyleSheet();
      sheet.replaceSync(css);
      document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];
      return this.until(() => {
        document.adoptedStyleSheets = document.adoptedStyleSheets.filter((each) => each !== sheet);
      });
    },
  };

  stop(): unknown {
    this.hasStopped = true;
    for (const undo of this.undos) undo();
    return this.onUnload?.();
  }

  private readonly listen: Client['on'] = (name, listener) =>
    this.until(home.on(name, (data) => this.watched(listener)(data).catch(() => undefined)));

  private watched<Input>(run: (input: Input) => unknown): (input: Input) => Promise<unknown> {
    return (input) =>
      new Promise((resolve) => resolve(run(input))).catch((error: unknown) => {
        this.onError(error);
        throw error;
      });
  }

  private adding<Hook>(hooks: Set<Hook>, hook: Hook): Undo {
    hooks.add(hook);
    changed();
    return this.until(() => hooks.delete(hook));
  }

  private until(step: () => unknown): Undo {
    const undo = (): void => {
      this.undos.delete(undo);
      step();
      changed();
    };
    // A timer of the plugin's may have outlived it.
    if (this.hasStopped) undo();
    else this.undos.add(undo);
    return undo;
  }
}
