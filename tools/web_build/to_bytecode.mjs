// Copy an archive, with each .py file in it replaced by its bytecode for Pyodide's Python.
// Libraries lose their docstrings and assertions, which saves megabytes. certsolve keeps its own.
//
//     node to_bytecode.mjs PYODIDE_FOLDER SOURCES.zip COMPILED.zip

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, sources, compiled] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(join(folder, "pyodide.mjs")).href);
const pyodide = await loadPyodide();

pyodide.FS.writeFile("sources.zip", readFileSync(sources));
pyodide.runPython(`
import importlib.util, marshal, zipfile

HEADER = importlib.util.MAGIC_NUMBER + bytes([1]) + bytes(11)  # never compared with a source
with zipfile.ZipFile("sources.zip") as sources, zipfile.ZipFile("compiled.zip", "w") as compiled:
    for name in sources.namelist():
        data = sources.read(name)
        if name.endswith(".py"):
            level = 0 if name.startswith("certsolve") else 2
            code = compile(data, name, "exec", dont_inherit=True, optimize=level)
            name, data = name + "c", HEADER + marshal.dumps(code)
        compiled.writestr(name, data)
`);
writeFileSync(compiled, pyodide.FS.readFile("compiled.zip"));
