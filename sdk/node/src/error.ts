/** What mockmail refused, or why it could not be started or reached. */
export class MockmailError extends Error {
  override name = 'MockmailError';
  /** The HTTP status, if the server answered: 408 for a wait that timed out. */
  readonly status: number | undefined;

  constructor(message: string, options: { status?: number; cause?: unknown } = {}) {
    super(message, options);
    this.status = options.status;
  }
}
