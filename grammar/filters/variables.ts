const NAME = String.raw`\$(url|path|host|origin|listen-address)`;

/** Privoxy pastes values in before it reads a job, so a backslash does not protect a variable. */
export const VARIABLE = new RegExp(String.raw`\\?${NAME}`);
export const STICKY_VARIABLE = new RegExp(VARIABLE, 'y');
export const VARIABLE_WITHOUT_BACKSLASH = new RegExp(NAME);
