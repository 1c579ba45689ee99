// Rewrites declarations so that they need no package. Todel derives its types from schemas, and a
// user's compiler would take ten seconds to work them out again.
import { readdirSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import ts from 'typescript';

const isPackageImport = (statement) =>
  ts.isImportDeclaration(statement) && !statement.moduleSpecifier.text.startsWith('.');

const isDerived = (statement) =>
  ts.isTypeAliasDeclaration(statement) && /\bStatic</.test(statement.getText());

/** Writes a type out in full, but for the parts that `nameOf` has a name for. */
function spellOut(checker, type, nameOf = () => undefined) {
  const inner = (part) => nameOf(spellOut(checker, part)) ?? spellOut(checker, part, nameOf);
  if (type.isUnion()) {
    const parts = new Set(type.types.map(inner));
    if (parts.has('true') && parts.delete('false')) parts.add('boolean').delete('true');
    return [...parts].sort().join(' | ');
  }
  if (checker.isArrayType(type)) return `Array<${inner(checker.getTypeArguments(type)[0])}>`;
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)))
    return checker.typeToString(type);

  const fields = checker
    .getPropertiesOfType(type)
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((field) => {
      const isOptional = field.flags & ts.SymbolFlags.Optional;
      return `${field.name}${isOptional ? '?' : ''}: ${inner(checker.getTypeOfSymbol(field))};`;
    });
  const indexes = checker
    .getIndexInfosOfType(type)
    .map((info) => `[key: string]: ${inner(info.type)};`);
  return `{\n${[...fields, ...indexes].join('\n').replace(/^/gm, '    ')}\n}`;
}

/** Changes the files in `folder`. Schemas keep their names, which other files import, and no type. */
export function makePlain(folder) {
  const paths = readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.d.ts'))
    .map((name) => join(folder, name));
  const options = { strict: true, module: 'nodenext', types: [] };
  const program = ts.createProgram(paths, ts.convertCompilerOptionsFromJson(options).options);
  const checker = program.getTypeChecker();
  const files = paths.map((path) => program.getSourceFile(path));
  const typeOf = (alias) => checker.getTypeAtLocation(alias.name);

  const models = new Map();
  for (const alias of files.flatMap(({ statements }) => statements.filter(isDerived))) {
    const spelt = spellOut(checker, typeOf(alias));
    if (spelt.includes('{') && !models.has(spelt)) models.set(spelt, alias);
  }

  for (const file of files) {
    const nameOf = (spelt) => {
      const alias = models.get(spelt);
      if (!alias) return undefined;
      const path = relative(dirname(file.fileName), alias.getSourceFile().fileName);
      const home =
        alias.getSourceFile() === file ? '' : `import('./${path.replace(/\.d\.ts$/, '.js')}').`;
      return home + alias.name.text;
    };
    const plain = (statement) => {
      const comments = statement.getFullText().slice(0, statement.getLeadingTriviaWidth());
      if (isPackageImport(statement)) return '';
      if (isDerived(statement))
        return `${comments}export type ${statement.name.text} = ${spellOut(checker, typeOf(statement), nameOf)};`;
      if (!/\b(Type\.T|T[A-Z][a-z]|ErrorObject\b|import\("typebox"\))/.test(statement.getText()))
        return statement.getFullText();
      const { name } = statement.declarationList?.declarations[0] ?? statement;
      return `\n${statement.getText().startsWith('export') ? 'export ' : ''}declare const ${name.text}: unknown;`;
    };
    writeFileSync(file.fileName, `${file.statements.map(plain).join('').trim()}\n`);
  }
}
