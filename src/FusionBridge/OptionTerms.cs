using static System.FormattableString;

namespace FusionBridge;

/// <summary>
/// How a front end spells the options in messages. These are C#'s own terms; the others derive from them. Like a
/// culture, the terms flow with a call into its threads, so that no reader or solver has to carry them.
/// </summary>
internal class OptionTerms
{
    private static readonly AsyncLocal<OptionTerms?> Ambient = new();
    private static readonly OptionTerms CSharp = new();

    public static OptionTerms Current => Ambient.Value ?? CSharp;

    public virtual string Name(string property) => property;

    public virtual string Setting(string property, object value) => value switch
    {
        bool on => $"{property} = {(on ? "true" : "false")}",
        Enum choice => $"{property} = {choice.GetType().Name}.{choice}",
        _ => Invariant($"{property} = {value}"),
    };

    /// <summary>Runs the work with its messages in these terms.</summary>
    public T Speak<T>(Func<T> work)
    {
        OptionTerms? before = Ambient.Value;
        Ambient.Value = this;
        try
        {
            return work();
        }
        finally
        {
            Ambient.Value = before;
        }
    }
}
