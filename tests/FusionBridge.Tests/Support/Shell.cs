using System.Diagnostics;

namespace FusionBridge.Tests.Support;

/// <summary>Runs programs, ours among them, with arguments that no shell interprets.</summary>
internal static class Shell
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(15);

    /// <summary>The command line's launcher, which the build puts beside the tests.</summary>
    public static string Launcher { get; } =
        Path.Combine(
            AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "FusionBridge.Cli.exe" : "FusionBridge.Cli");

    public static Outcome FusionBridge(string directory, params string[] arguments) =>
        Run(Launcher, directory, arguments);

    public static Outcome Run(string program, string directory, params string[] arguments) =>
        Run(Describe(program, directory, arguments));

    public static Outcome Run(ProcessStartInfo start)
    {
        using Process process = Process.Start(start)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Patience))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{start.FileName} hangs.");
        }

        return new Outcome(process.ExitCode, output.Result, error.Result);
    }

    public static ProcessStartInfo Describe(string program, string directory, params string[] arguments) =>
        new(program, arguments)
        {
            WorkingDirectory = directory,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
}

internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Outcome Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Output}\n{Error}");
        return this;
    }
}
