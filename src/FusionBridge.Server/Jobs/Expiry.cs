using Microsoft.Extensions.Hosting;

namespace FusionBridge.Server.Jobs;

/// <summary>Deletes each job when it has been kept for the time that the operator has set.</summary>
internal sealed class Expiry(JobBoard jobs, ServerLimits limits) : BackgroundService
{
    private const double LeastPeriodSeconds = 1, MostPeriodSeconds = 600;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        if (limits.KeepDays is not { } days)
        {
            return;
        }

        double seconds = days * TimeSpan.SecondsPerDay;
        using var timer =
            new PeriodicTimer(TimeSpan.FromSeconds(Math.Clamp(seconds / 100, LeastPeriodSeconds, MostPeriodSeconds)));
        do
        {
            jobs.Expire(endedBeforeMs: DateTimeOffset.UtcNow.ToUnixTimeMilliseconds() - 1000 * seconds);
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }
}
