// The files that one run of the program sees, all in memory.
import { Directory, File, OpenFile, PreopenDirectory, wasi } from "@bjorn3/browser_wasi_shim";

/** The shim copies a whole file on every write that lengthens it. This doubles its room instead. */
class GrowingFile extends OpenFile {
  /** @param {Uint8Array} bytes */
  fd_write(bytes) {
    const { data } = this.file, end = Number(this.file_pos) + bytes.length;
    if (end > data.buffer.byteLength) {
      this.file.data = new Uint8Array(new ArrayBuffer(Math.max(end, 2 * data.length)), 0, end);
      this.file.data.set(data);
    } else if (end > data.length) {
      this.file.data = new Uint8Array(data.buffer, 0, end);
    }
    return super.fd_write(bytes);
  }
}

export class FileSystem extends PreopenDirectory {
  /**
   * @param {Map<string, ArrayBuffer>} files
   * @param {string[]} folders
   */
  constructor(files, folders) {
    super("/", new Map([...files].map(([name, bytes]) => [name, new File(bytes)])));
    for (const name of ["tmp", ...folders]) this.dir.contents.set(name, new Directory(new Map()));
  }

  /**
   * The shim grants no rights, so `access` would call every file read-only.
   * @type {PreopenDirectory["fd_fdstat_get"]}
   */
  fd_fdstat_get() {
    const result = super.fd_fdstat_get();
    if (result.fdstat) result.fdstat.fs_rights_inherited = BigInt(wasi.RIGHTS_FD_WRITE);
    return result;
  }

  /** @type {PreopenDirectory["path_open"]} */
  path_open(...request) {
    const { ret, fd_obj: opened } = super.path_open(...request);
    return { ret, fd_obj: opened instanceof OpenFile ? new GrowingFile(opened.file) : opened };
  }

  /**
   * @param {string} name
   * @returns {Map<string, Uint8Array<ArrayBuffer>>}
   */
  filesIn(name) {
    const folder = this.dir.contents.get(name), files = new Map();
    for (const [child, entry] of folder instanceof Directory ? folder.contents : [])
      if (entry instanceof File) files.set(child, entry.data);
    return files;
  }
}
