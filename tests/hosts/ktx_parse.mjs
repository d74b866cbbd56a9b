// Prints what npm's ktx-parse makes of each file, as a JSON list.
import { readFileSync } from 'node:fs';
import { read } from 'ktx-parse';

const describe = (path) => {
  const file = read(readFileSync(path));
  return {
    ...file,
    levels: file.levels.map((level) => Buffer.from(level.levelData).toString('hex')),
    keyValue: Object.fromEntries(Object.entries(file.keyValue).map(
      ([key, value]) => [key, Buffer.from(value).toString().replace(/\0$/, '')])),
  };
};

console.log(JSON.stringify(process.argv.slice(2).map(describe)));
