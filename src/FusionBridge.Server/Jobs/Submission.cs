using FusionBridge.Contract;

namespace FusionBridge.Server.Jobs;

/// <summary>A job that is ready for the queue.</summary>
/// <param name="Inputs">Is disposed of when the job has ended.</param>
internal sealed record Submission(LiveJob Job, Work Work, WaitingRequest Request, IDisposable? Inputs);
