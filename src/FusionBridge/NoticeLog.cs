namespace FusionBridge;

/// <summary>Passes each distinct notice on as it arises, and keeps it for the report.</summary>
public sealed class NoticeLog(IProgress<RunEvent>? listener = null)
{
    private readonly List<Notice> _entries = [];
    private readonly Lock _gate = new();

    public IReadOnlyList<Notice> Entries
    {
        get
        {
            lock (_gate)
            {
                return [.. _entries];
            }
        }
    }

    public void Inform(string text) => Add(new Notice(NoticeLevel.Information, text));

    public void Warn(string text) => Add(new Notice(NoticeLevel.Warning, text));

    internal void Add(Notice notice)
    {
        lock (_gate)
        {
            if (_entries.Contains(notice))
            {
                return;
            }

            _entries.Add(notice);
        }

        listener?.Report(notice);
    }
}
