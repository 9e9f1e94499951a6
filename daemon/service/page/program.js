// Plays the field program that is typed or opened.
import { post } from "./api.js";
import { find, input, onPress, setText } from "./dom.js";
import { onFileChosen, textOf } from "./files.js";

const editor = find("program", HTMLTextAreaElement);

let fileName = "program";

async function play() {
  setText("program-messages", "");
  /** @type {{warnings: string[]}} */
  const { warnings } = await post("/fields", { program: editor.value, program_file: fileName, record: input("program-record").checked, real_time: true });
  setText("program-messages", warnings.join("\n"));
}

onFileChosen("program-file", async (file) => {
  editor.value = await textOf(file);
  fileName = file.name;
});
onPress("play-program", play);
