// Compares two builds' type declarations. Plain assignability would refuse what we allow: a
// new field in a model, a new event, or a member that is not public.
import ts from 'typescript';

/** Whether programs give the value, or get it. */
type Direction = 'in' | 'out';

const { Any, Unknown, Undefined, Instantiable, Literal } = ts.TypeFlags;

const variantsOf = (type: ts.Type): ts.Type[] => (type.isUnion() ? type.types : [type]);
const isObject = (type: ts.Type): boolean =>
  (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection | ts.TypeFlags.NonPrimitive)) !==
  0;
const isOptional = ({ flags }: ts.Symbol): boolean => (flags & ts.SymbolFlags.Optional) !== 0;

const hasModifier = ({ valueDeclaration }: ts.Symbol, modifier: ts.ModifierFlags): boolean =>
  valueDeclaration !== undefined &&
  (ts.getCombinedModifierFlags(valueDeclaration) & modifier) !== 0;

const isDeclaredIn = (type: ts.Type, folder: string): boolean =>
  type.getSymbol()?.declarations?.some((node) => node.getSourceFile().fileName.includes(folder)) ??
  false;

/** Derived from a schema. Programs get these from the server, or the API documents cover them. */
const isModel = (type: ts.Type): boolean =>
  type.isIntersection() ? type.types.some(isModel) : isDeclaredIn(type, '/node_modules/typebox/');

/** Such as `Promise` or `TObject`. */
const isForeign = (type: ts.Type): boolean =>
  isDeclaredIn(type, '/node_modules/') &&
  (type.symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface)) !== 0;

const under = (step: string, findings: string[]): string[] => findings.map((each) => step + each);

class Comparison {
  private readonly known = { in: new Map(), out: new Map() } as Record<
    Direction,
    Map<ts.Type, Map<ts.Type, string[]>>
  >;

  constructor(private readonly checker: ts.TypeChecker) {}

  /** `values` are the names that a program can import to run. The others are there for their types. */
  exports(old: ts.Symbol, now: ts.Symbol, values: string[], prefix = ''): string[] {
    const { checker } = this;
    const target = (symbol: ts.Symbol) =>
      symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    const current = new Map(
      checker.getExportsOfModule(now).map((each) => [each.name, target(each)]),
    );

    return checker.getExportsOfModule(old).flatMap((exported) => {
      const { name } = exported;
      const [was, is] = [target(exported), current.get(name)];
      if (!is) return [`${name} is gone`];
      if (was.flags & is.flags & ts.SymbolFlags.Module)
        return under(`${name}.`, this.exports(was, is, values, `${prefix}${name}.`));
      const meanings = [
        ['value', ts.SymbolFlags.Value, (symbol: ts.Symbol) => checker.getTypeOfSymbol(symbol)],
        [
          'type',
          ts.SymbolFlags.Type,
          (symbol: ts.Symbol) => checker.getDeclaredTypeOfSymbol(symbol),
        ],
      ] as const;
      return meanings.flatMap(([meaning, flags, typeOf]) => {
        if (!(was.flags & flags) || (meaning === 'value' && !values.includes(prefix + name)))
          return [];
        if (!(is.flags & flags)) return [`${name} is no longer a ${meaning}`];
        return under(name, this.types(typeOf(was), typeOf(is), 'out'));
      });
    });
  }

  /** Each finding goes on from the name of what is compared. */
  private types(old: ts.Type, now: ts.Type, direction: Direction): string[] {
    if (old === now) return [];
    const pairs = this.known[direction].get(old) ?? new Map<ts.Type, string[]>();
    this.known[direction].set(old, pairs);
    let findings = pairs.get(now);
    if (!findings) {
      // For a type that holds itself.
      pairs.set(now, []);
      findings = this.unions(this.concrete(old), this.concrete(now), direction);
      pairs.set(now, findings);
    }
    return findings;
  }

  private concrete(type: ts.Type): ts.Type {
    if (!(type.flags & Instantiable)) return type;
    return this.checker.getBaseConstraintOfType(type) ?? this.checker.getUnknownType();
  }

  /** A type parameter may be one of them, as in `T | undefined`. */
  private variants(type: ts.Type): ts.Type[] {
    return variantsOf(type).flatMap((each) => variantsOf(this.concrete(each)));
  }

  private unions(old: ts.Type, now: ts.Type, direction: Direction): string[] {
    const { checker } = this;
    const [given, taken] = direction === 'in' ? [old, now] : [now, old];
    if (taken.flags & (Any | Unknown)) return [];
    if (given.flags & (Any | Unknown)) return [' has another type'];

    const [were, are] = [this.variants(old), this.variants(now)];
    const lost = were.flatMap((was) => {
      if (isObject(was)) return this.closest(was, are.filter(isObject), direction);
      if (are.some((is) => checker.isTypeAssignableTo(was, is))) return [];
      if (!(was.flags & Undefined)) return [` lost ${checker.typeToString(was)}`];
      return direction === 'in' ? [' is now required'] : [];
    });
    if (direction === 'in') return lost;

    // A list of names or of payloads may grow.
    const kindOf = (type: ts.Type) => (isObject(type) ? 'object' : type.flags & Literal);
    const strangers = are.filter(
      (is) =>
        !(kindOf(is) && were.some((was) => kindOf(was) === kindOf(is))) &&
        !were.some((was) => checker.isTypeAssignableTo(is, was)),
    );
    return [...lost, ...strangers.map((is) => ` can now be ${checker.typeToString(is)}`)];
  }

  private closest(old: ts.Type, candidates: ts.Type[], direction: Direction): string[] {
    const tag = this.tagOf(old);
    const alike = candidates.filter(
      (each) => !tag || candidates.length === 1 || this.tagOf(each) === tag,
    );
    let best: string[] | undefined;
    for (const candidate of alike) {
      const findings = this.objects(old, candidate, direction);
      if (findings.length === 0) return [];
      if (findings.length < (best?.length ?? Infinity)) best = findings;
    }
    return best ?? [tag ? ` lost "${tag}"` : ' has another type'];
  }

  /** The `op` by which a payload is told from the others of a union. */
  private tagOf(type: ts.Type): string | undefined {
    const property = type.getProperty('op');
    const tag = property && this.checker.getTypeOfSymbol(property);
    return tag?.isStringLiteral() ? tag.value : undefined;
  }

  private objects(old: ts.Type, now: ts.Type, direction: Direction): string[] {
    const { checker } = this;
    if (old === now) return [];
    // Programs get an instance of one of our classes from that class, which is compared by itself.
    if (
      direction === 'in' &&
      !isForeign(old) &&
      old.isClass() &&
      old.symbol.name === now.getSymbol()?.name
    )
      return [];
    if (!isForeign(old) && !checker.isTupleType(old))
      return [
        ...this.members(old, now, direction),
        ...this.signatures(old.getCallSignatures(), now.getCallSignatures(), direction),
        ...this.signatures(old.getConstructSignatures(), now.getConstructSignatures(), direction),
      ];
    if (old.getSymbol() !== now.getSymbol()) {
      const [given, taken] = direction === 'in' ? [old, now] : [now, old];
      return checker.isTypeAssignableTo(given, taken) ? [] : [' has another type'];
    }
    // What a schema describes is compared as the type of the same name.
    if (isModel(old)) return [];
    const are = checker.getTypeArguments(now as ts.TypeReference);
    const step = checker.isArrayLikeType(old) ? '[]' : '';
    return checker
      .getTypeArguments(old as ts.TypeReference)
      .flatMap((was, at) =>
        are[at] ? under(step, this.types(was, are[at], direction)) : [' is shorter'],
      );
  }

  private *members(old: ts.Type, now: ts.Type, direction: Direction): Generator<string> {
    const { checker } = this;
    const { NonPublicAccessibilityModifier: Hidden, Readonly } = ts.ModifierFlags;
    const [were, are] = [old, now].map((type) => {
      const open = type.getProperties().filter((each) => !hasModifier(each, Hidden));
      return new Map(open.map((each) => [each.name, each]));
    }) as [Map<string, ts.Symbol>, Map<string, ts.Symbol>];

    for (const [name, was] of were) {
      const is = are.get(name);
      if (!is) {
        yield `.${name} is gone`;
        continue;
      }
      if (direction === 'out' && hasModifier(is, Readonly) && !hasModifier(was, Readonly))
        yield `.${name} is now read-only`;
      const [before, after] = [checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is)];
      yield* under(`.${name}`, this.types(before, after, direction));
    }
    if (direction === 'in' && !isModel(old))
      for (const [name, is] of are)
        if (!were.has(name) && !isOptional(is)) yield `.${name} is now required`;

    const [anyKey, anyKeyNow] = [old.getStringIndexType(), now.getStringIndexType()];
    if (anyKey)
      yield* under('[key]', anyKeyNow ? this.types(anyKey, anyKeyNow, direction) : [' is gone']);
  }

  private signatures(
    were: readonly ts.Signature[],
    are: readonly ts.Signature[],
    direction: Direction,
  ): string[] {
    return were.flatMap((was) => {
      const attempts = are.map((is) => [...this.signature(was, is, direction)]);
      return attempts.sort((a, b) => a.length - b.length)[0] ?? [' can no longer be called'];
    });
  }

  private *signature(
    old: ts.Signature,
    now: ts.Signature,
    direction: Direction,
  ): Generator<string> {
    const { checker } = this;
    const opposite = direction === 'in' ? 'out' : 'in';
    const isNeeded = ({ valueDeclaration: node }: ts.Symbol) =>
      node !== undefined && ts.isParameter(node) && !node.questionToken && !node.dotDotDotToken;
    for (const [at, was] of old.parameters.entries()) {
      const is = now.parameters[at];
      const findings = is
        ? this.types(checker.getTypeOfSymbol(was), checker.getTypeOfSymbol(is), opposite)
        : [' is gone'];
      yield* under(`(${was.name})`, findings);
    }
    for (const added of now.parameters.slice(old.parameters.length))
      if (direction === 'out' && isNeeded(added)) yield `(${added.name}) is now required`;
    if (!(old.getReturnType().flags & ts.TypeFlags.Void))
      yield* under('()', this.types(old.getReturnType(), now.getReturnType(), direction));
  }
}

interface Library {
  /** The paths of its `.d.ts` entry points. */
  old: string;
  now: string;
  /** What the old one exported at run time. */
  values: string[];
}

export function typeBreaks(libraries: Record<string, Library>): string[] {
  const program = ts.createProgram(
    Object.values(libraries).flatMap(({ old, now }) => [old, now]),
    {
      strict: true,
      target: ts.ScriptTarget.ES2023,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      types: [],
    },
  );
  const checker = program.getTypeChecker();
  const comparison = new Comparison(checker);
  const moduleAt = (path: string): ts.Symbol => {
    const file = program.getSourceFile(path);
    const symbol = file && checker.getSymbolAtLocation(file);
    if (!symbol) throw new Error(`${path} declares no module`);
    return symbol;
  };
  const findings = Object.entries(libraries).flatMap(([name, { old, now, values }]) =>
    under(`${name} `, comparison.exports(moduleAt(old), moduleAt(now), values)),
  );
  return [...new Set(findings)];
}
