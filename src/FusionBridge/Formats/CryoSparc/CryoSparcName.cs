using System.Globalization;
using System.Text.RegularExpressions;

namespace FusionBridge.Formats;

/// <summary>What a name such as "J42_class_01_00062_particles.cs" says of a cryoSPARC file.</summary>
internal sealed partial record CryoSparcName(string Path)
{
    private string Name => System.IO.Path.GetFileName(Path);

    /// <summary>Such a file repeats what went into the job. The job's own files have what it changed.</summary>
    public bool IsPassthrough => Name.Contains("passthrough", StringComparison.OrdinalIgnoreCase);

    /// <summary>Empty if the name does not have it.</summary>
    public string Job => JobNumber().Match(Name).Value;

    public bool IsOfOneClass => OneClass().IsMatch(Name);

    /// <summary>The last iteration of each result in a folder.</summary>
    public static CryoSparcName[] LatestIn(string folder) =>
    [
        .. InputFile.List(folder, "*.cs")
            .Select(path => new CryoSparcName(path))
            .GroupBy(file => IterationNumber().Replace(file.Name, ""))
            .Select(result => result.MaxBy(file => file.Iteration)!),
    ];

    public bool IsOfAnotherJobThan(CryoSparcName other) => Job.Length > 0 && other.Job.Length > 0 && Job != other.Job;

    private int Iteration => IterationNumber().Match(Name).Groups["number"] is { Success: true } number
        ? int.Parse(number.ValueSpan, CultureInfo.InvariantCulture)
        : int.MaxValue;

    [GeneratedRegex("(?<=^|_)J[0-9]+(?=_)")]
    private static partial Regex JobNumber();

    [GeneratedRegex("_class_[0-9]")]
    private static partial Regex OneClass();

    [GeneratedRegex("(?<!_class)_((?<number>[0-9]{3,9})|final)(?=_particles)")]
    private static partial Regex IterationNumber();
}
