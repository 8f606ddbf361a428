// Starts `confusables lsp`, which does all the checking, and says so plainly when it cannot.
const { execFile } = require("node:child_process");
const os = require("node:os");
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const DOCUMENT_LANGUAGES = [
  "markdown", "mdx", "quarto", "rmd", "html", "latex", "tex", "restructuredtext", "asciidoc", "org", "git-commit",
];
const SOURCE_LANGUAGES = [
  "python", "javascript", "javascriptreact", "typescript", "typescriptreact", "rust", "go", "c", "cpp", "java",
  "shellscript",
];
// Not the old versions that a diff shows, nor the output panel.
const SCHEMES = ["file", "untitled", "vscode-notebook-cell"];
const TRIAL_TIMEOUT_MS = 60_000;

let client;
let output;
let lastStep = Promise.resolve();

function activate(context) {
  output = vscode.window.createOutputChannel("Confusables");
  const settingsFiles = vscode.workspace.createFileSystemWatcher("**/{confusables,pyproject}.toml");
  const restart = () => inTurn(() => stop().then(() => start(settingsFiles)));
  context.subscriptions.push(
    output,
    settingsFiles,
    vscode.commands.registerCommand("confusables.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("confusables")) restart();
    }),
  );
  return restart();
}

function deactivate() {
  return inTurn(stop);
}

/** Runs `step` after the earlier ones, so that two quick restarts never leave two servers. */
function inTurn(step) {
  lastStep = lastStep.then(step).catch((error) => output.appendLine(String(error)));
  return lastStep;
}

async function start(settingsFiles) {
  const settings = vscode.workspace.getConfiguration("confusables");
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath ?? os.homedir();
  const command = resolveCommand(settings.get("command") || "confusables", cwd);
  const args = ["lsp", ...settings.get("arguments")];
  const problem = await whyItCannotRun(command, args, cwd);
  if (problem) {
    showProblem(problem); // Not awaited: it lasts until the message is dismissed.
    return;
  }
  client = new LanguageClient(
    "confusables",
    "Confusables",
    { command, args, options: { cwd } },
    {
      documentSelector: documentSelector(settings.get("comments")),
      outputChannel: output,
      synchronize: { fileEvents: settingsFiles },
    },
  );
  await client.start();
}

async function stop() {
  const running = client;
  client = undefined;
  if (running?.isRunning()) await running.dispose();
}

function resolveCommand(command, cwd) {
  if (command.startsWith("~/")) return path.join(os.homedir(), command.slice(2));
  const isBareName = path.basename(command) === command;
  return isBareName ? command : path.resolve(cwd, command);
}

/**
 * Runs the server with no input, so that it ends at once. Left to itself, the language client would try
 * five times, and then report a crash without the cause.
 */
function whyItCannotRun(command, args, cwd) {
  return new Promise((resolve) => {
    const trial = execFile(command, args, { cwd, timeout: TRIAL_TIMEOUT_MS }, (error, _stdout, stderr) => {
      if (!error) {
        resolve(undefined);
      } else if (error.code === "ENOENT") {
        resolve(
          `The command "${command}" was not found, so nothing is being checked. Install it by running ` +
            `pipx install ".[lsp]" in the igtree folder, or give its path in the setting confusables.command.`,
        );
      } else {
        output.appendLine(stderr);
        const cause = stderr.trim().split("\n").at(-1) || error.message;
        resolve(`"${command} lsp" did not start, so nothing is being checked: ${cause}`);
      }
    });
    trial.stdin?.end();
  });
}

async function showProblem(problem) {
  output.appendLine(problem);
  const choice = await vscode.window.showErrorMessage(problem, "Open Settings", "Try Again");
  if (choice === "Open Settings") vscode.commands.executeCommand("workbench.action.openSettings", "confusables");
  if (choice === "Try Again") vscode.commands.executeCommand("confusables.restart");
}

function documentSelector(withComments) {
  const languages = withComments ? [...DOCUMENT_LANGUAGES, ...SOURCE_LANGUAGES] : DOCUMENT_LANGUAGES;
  return [
    ...SCHEMES.flatMap((scheme) => languages.map((language) => ({ scheme, language }))),
    // VS Code calls any file that it does not know plain text, data included, so these go by their names.
    { scheme: "file", pattern: "**/*.{txt,text,mdown,mkd,mdx,qmd,rmd,Rmd,rst,rest,adoc,asciidoc,org}" },
    { scheme: "file", pattern: "**/{README,INSTALL,NEWS,CHANGES,CHANGELOG,HISTORY,CONTRIBUTING,FAQ,TODO,NOTES}" },
    { scheme: "untitled", language: "plaintext" },
    { language: "scminput" }, // The box for a commit message.
  ];
}

module.exports = { activate, deactivate };
