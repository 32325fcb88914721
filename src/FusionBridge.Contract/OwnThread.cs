namespace FusionBridge.Contract;

internal static class OwnThread
{
    /// <summary>Runs long work off the thread pool, which must stay free to answer calls.</summary>
    public static Task<T> Run<T>(Func<T> work) =>
        Task.Factory.StartNew(work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
