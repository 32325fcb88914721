using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FusionBridge.Formats;
using FusionBridge.Numerics;
using FusionBridge.Paper;

namespace FusionBridge.Workflows;

/// <summary>The options of rerunning the paper's experiments.</summary>
public sealed record PaperOptions
{
    /// <summary>One of <see cref="PaperWorkflow.Experiments"/>; null for all.</summary>
    public string? Experiment { get; init; }

    /// <summary>Whatever is random runs once for each seed from 1 to this.</summary>
    public int Seeds { get; init; } = 3;

    /// <summary>The folder for the tables and figures; null to only return the tables.</summary>
    public string? OutputDirectory { get; init; }

    /// <summary>Null for every core.</summary>
    public int? Threads { get; init; }

    public bool Overwrite { get; init; }

    public FileScope Scope { get; init; } = FileScope.Default;
}

/// <param name="Text">Tables in Markdown.</param>
/// <param name="Json">One experiment's numbers, or an object with those of each under its name.</param>
public sealed record PaperResult(string Text, string Json);

/// <summary>Reruns the experiments of Lyu et al., "Cross-Modal Fusion Between Data in SAXS and Cryo-EM".</summary>
public static class PaperWorkflow
{
    private const int FormatVersion = 1, MaxSeeds = 100;
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };

    private static readonly OrderedDictionary<string, Func<Trials, ExperimentResult>> Catalogue = new()
    {
        ["circle"] = _ => CircleExperiment.Run(),
        ["sphere"] = SphereExperiment.Run,
        ["gaussians"] = ImageExperiments.Gaussians,
        ["smiley2d"] = ImageExperiments.Smiley,
        ["smiley3d"] = VolumeExperiments.Smiley,
        ["minion"] = VolumeExperiments.Minion,
        ["selectors"] = SelectorExperiment.Run,
    };

    public static IReadOnlyList<string> Experiments => Catalogue.Keys;

    public static PaperResult Run(
        PaperOptions options, IProgress<RunEvent>? progress = null, CancellationToken cancellation = default)
    {
        Check(options);
        IReadOnlyList<string> names = options.Experiment is null ? Experiments : [options.Experiment];
        string? folder = options.OutputDirectory is null ? null : options.Scope.Resolve(options.OutputDirectory);
        if (folder is not null && !options.Overwrite && EarlierResult(folder, names) is { } earlier)
        {
            throw new OutputExistsException(earlier);
        }

        var workers = new Workers(options.Threads, cancellation);
        var texts = new List<string>();
        var all = new JsonObject { ["format_version"] = FormatVersion };
        foreach (string name in names)
        {
            Report(0);
            ExperimentResult findings = Catalogue[name](new Trials(options.Seeds, workers, Report));
            JsonObject numbers = findings.ToJson();
            numbers.Insert(0, "format_version", FormatVersion);
            numbers.Insert(1, "experiment", name);
            all[name] = numbers;
            texts.Add(findings.ToText(name));
            if (folder is not null)
            {
                Save($"{name}.md", texts[^1]);
                findings.Figures.ToList().ForEach(figure => Save($"{name}-{figure.Name}.svg", figure.ToSvg()));
                Save($"{name}.json", numbers.ToJsonString(Indented));
            }

            Report(1);
            void Report(double fraction) => progress?.Report(new StageProgress(name, fraction));
        }

        JsonNode json = options.Experiment is null ? all : all[options.Experiment]!;
        return new(string.Join(Environment.NewLine, texts), json.ToJsonString(Indented));

        void Save(string file, string text) => AtomicFile.Write(
            options.Scope.Resolve(Path.Combine(folder, file)), stream => stream.Write(Encoding.UTF8.GetBytes(text)));
    }

    private static void Check(PaperOptions options)
    {
        if (options.Experiment is not null && !Catalogue.ContainsKey(options.Experiment))
        {
            throw new InputException(
                null,
                null,
                $"There is no experiment \"{options.Experiment}\".",
                $"Use one of {string.Join(", ", Experiments)}.");
        }

        if (options.Seeds is < 1 or > MaxSeeds)
        {
            throw new InputException(null, null, $"{Mention.Seeds} is {options.Seeds}.", $"Give from 1 to {MaxSeeds}.");
        }

        if (options.Threads < 1)
        {
            throw new InputException(null, null, $"{Mention.Threads} is {options.Threads}.", "Give 1 or more.");
        }
    }

    private static string? EarlierResult(string folder, IReadOnlyList<string> names) => Directory.Exists(folder)
        ? names.SelectMany(name => new[] { $"{name}.json", $"{name}.md", $"{name}-*.svg" })
            .SelectMany(pattern => Directory.EnumerateFiles(folder, pattern))
            .FirstOrDefault()
        : null;
}
