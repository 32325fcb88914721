using FusionBridge.Contract.Tasks;
using FusionBridge.Scattering;
using FusionBridge.Workflows;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace FusionBridge.Contract;

/// <summary>
/// Every option's field in tasks.proto. It stands in the task's message, or in that of the task's particles.
/// </summary>
internal static class Fields
{
    public static IReadOnlyList<Field> All { get; } =
    [
        new("out", nameof(FuseOptions.OutputDirectory), Output),
        new("out", nameof(ReconstructOptions.OutputPath), Output),
        new("out", nameof(CheckOptions.HtmlPath), Output),
        new("saxs.path", nameof(FuseOptions.CurvePath), Input),
        new("saxs.curve", nameof(FuseOptions.CurveNumber)),
        new("saxs.unit", nameof(FuseOptions.CurveUnit), Choice<QUnit>),
        new("method", nameof(FuseOptions.Method), Choice<FusionMethod>),
        new("mask", nameof(FuseOptions.MaskPath), Input),
        new("diameter", nameof(FuseOptions.DiameterAngstrom)),
        new("force", nameof(FuseOptions.Force)),
        new("keep_poses", nameof(FuseOptions.KeepPoses)),
        new("validate", nameof(FuseOptions.Validate)),
        new("no_learned", nameof(FuseOptions.NoLearned)),
        new("half_maps", nameof(FuseOptions.HalfMaps), HalfMaps),
        new("subset", nameof(ReconstructOptions.Subset)),
        new("sym", nameof(RunOptions.Symmetry)),
        new("class_number", nameof(RunOptions.ClassNumber)),
        new("image_root", nameof(RunOptions.ImageRoot)),
        new("pixel_size", nameof(RunOptions.PixelSizeAngstrom)),
        new("phase_flipped", nameof(RunOptions.PhaseFlipped)),
        new("resolution", nameof(RunOptions.ResolutionLimitAngstrom)),
        new("threads", nameof(RunOptions.Threads)),
        new("overwrite", nameof(RunOptions.Overwrite)),
    ];

    /// <summary>Sets what a task gives in a new options record. The rest keeps the record's defaults.</summary>
    public static TOptions Fill<TOptions>(TOptions options, IMessage task, FileScope scope)
        where TOptions : class
    {
        foreach (Field field in All)
        {
            if (typeof(TOptions).GetProperty(field.Property) is { } property
                && (ValueAt(task, field.Path) ?? ValueAt(task, $"particles.{field.Path}")) is { } given
                && (field.Convert is null ? given : field.Convert(given, scope)) is { } value)
            {
                property.SetValue(options, value);
            }
        }

        return options;
    }

    /// <summary>Null where a field on the way is unknown or not set.</summary>
    private static object? ValueAt(IMessage task, string path) => path.Split('.').Aggregate(
        (object?)task,
        (value, name) => value is IMessage message
            && message.Descriptor.FindFieldByName(name) is FieldDescriptor field
            && (!field.HasPresence || field.Accessor.HasValue(message))
                ? field.Accessor.GetValue(message)
                : null);

    private static string? Input(object path, FileScope scope) => scope.Input(given: true, (string)path);

    private static string? Output(object path, FileScope scope) => scope.Output((string)path);

    /// <summary>The library's choice of the same name.</summary>
    private static object? Choice<TChoice>(object value, FileScope scope)
        where TChoice : struct, Enum => (Enum)value switch
        {
            var unknown when !Enum.IsDefined(unknown.GetType(), unknown) => throw Failures.UnknownChoice(unknown),
            var known => Enum.TryParse(known.ToString(), out TChoice choice) ? choice : null,
        };

    private static HalfMapPaths? HalfMaps(object paths, FileScope scope) =>
        ((IEnumerable<string>)paths).Select(path => Input(path, scope)).ToArray() switch
        {
            [] => null,
            [string first, string second] => new(first, second),
            var other => throw Failures.BadRequest($"There are {other.Length} half maps.", "Give two."),
        };
}

/// <param name="Path">Field names, joined by dots.</param>
/// <param name="Property">The options record's.</param>
/// <param name="Convert">For a value that is not taken as it is. Its null keeps the default.</param>
internal sealed record Field(string Path, string Property, Func<object, FileScope, object?>? Convert = null)
{
    /// <summary>Python's keyword for it.</summary>
    public string Keyword => Path.Replace(".path", "", StringComparison.Ordinal).Replace('.', '_');
}
