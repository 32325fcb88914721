using System.CommandLine;
using System.Reflection;
using FusionBridge.Workflows;

namespace FusionBridge.Cli;

/// <summary>A verb whose <see cref="Flags"/> fill an options record.</summary>
internal sealed class Verb<TOptions> : Command
    where TOptions : class
{
    private readonly List<(Option Option, PropertyInfo Property)> _bindings = [];

    public Verb(string name, string description)
        : base(name, description)
    {
        foreach (Flag flag in Flags.All)
        {
            if (typeof(TOptions).GetProperty(flag.Property) is { } property)
            {
                Option option = OptionFor(flag, Underlying(property));
                _bindings.Add((option, property));
                Add(option);
            }
        }
    }

    /// <summary>For a verb that requires a flag, or describes it in words of its own.</summary>
    public Option this[string flag] => Options.Single(option => option.Name == flag);

    /// <summary>Sets what the command line gives in a new record. The rest keeps the record's defaults.</summary>
    public TOptions Fill(TOptions options, ParseResult parsed)
    {
        foreach ((Option option, PropertyInfo property) in _bindings)
        {
            if (parsed.GetResult(option) is { Implicit: false } given)
            {
                property.SetValue(options, Convert(given.GetValueOrDefault<object>(), Underlying(property), options));
            }
        }

        return options;
    }

    private static Type Underlying(PropertyInfo property) =>
        Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;

    private static Dictionary<string, Enum> Choices(Type type) =>
        Enum.GetValues(type).Cast<Enum>().ToDictionary(OptionChoices.WordFor);

    private static Option OptionFor(Flag flag, Type type)
    {
        (string name, string value, string description) = (flag.Name, flag.ValueName, flag.Description);
        return type switch
        {
            _ when type == typeof(bool) => new Option<bool>(name) { Description = description },
            _ when type == typeof(string) => ValueOption.Named<string?>(name, value, description),
            _ when type == typeof(int) => ValueOption.Named<int?>(name, value, description),
            _ when type == typeof(double) => ValueOption.Named<double?>(name, value, description),
            { IsEnum: true } => ValueOption.Named<string?>(name, string.Join('|', Choices(type).Keys), description)
                .AcceptOnlyFromAmong([.. Choices(type).Keys]),
            _ when type == typeof(HalfMapPaths) => new Option<string[]>(name)
            {
                HelpName = value,
                Description = description,
                Arity = new ArgumentArity(0, 2),
                AllowMultipleArgumentsPerToken = true,
            },
            _ => throw new NotSupportedException($"{name} would take a {type.Name}."),
        };
    }

    private static object? Convert(object? value, Type type, TOptions options) => value switch
    {
        string word when type.IsEnum => Choices(type)[word],
        string[] and [string first, string second] => new HalfMapPaths(first, second),
        string[] and [string only] => throw new InputException(only, null, "This is only one half map.", "Name both."),
        _ when type == typeof(HalfMapPaths) && options is RunOptions run =>
            RefinementFolder.HalfMapsOf(run.ParticlesPath!, run.Scope),
        _ => value,
    };
}
