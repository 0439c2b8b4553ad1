Option Explicit

' One callback for each button follows this code. Each passes a constant to Launch.

Public ClickedBook As String
Public Launching As Boolean ' the procedures that start programs work only while this is set

Private Sub Launch(ByVal button As String, ByVal needsWorkbook As Boolean)
    Dim trouble As String
    If ActiveWorkbook Is Nothing And needsWorkbook Then
        trouble = "Open a model first. If it is in Protected View, click Enable Editing."
    Else
        trouble = PressButton(button, "")
    End If
    If trouble <> "" Then MsgBox trouble, vbExclamation, "cgesheet"
End Sub

' Answers what went wrong, if anything. Without a name it works on the active workbook.
Public Function PressButton(ByVal button As String, ByVal bookName As String) As String
    ' A shape in a workbook can call even a private procedure, with arguments of its own.
    If button Like "*[!a-z_]*" Then Exit Function
    If CallerKind() = "Range" Or (CallerKind() = "String" And bookName <> "") Then Exit Function
    On Error GoTo Failed
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    If bookName = "" Then bookName = ActiveWorkbook.Name
    ' Python asks for this name, so that it never passes through a shell.
    ClickedBook = bookName
    Launching = True
    PressButton = StartPython("from xladdin.excel.entry import main; main('" & button & "')")
    Launching = False
    Exit Function
Failed:
    PressButton = LaunchTrouble(Err.Number, Err.Description)
    Launching = False
    Application.StatusBar = False
End Function

Private Function LaunchTrouble(ByVal number As Long, ByVal words As String) As String
    LaunchTrouble = "cgesheet could not start Python: " & words
    Select Case number
        Case 70, 429, -2147024891, -2147023636 ' denied, no scripting, denied, group policy
            LaunchTrouble = LaunchTrouble & vbLf & vbLf & _
                "A security rule on this PC seems to forbid Excel to start other programs. " & _
                "Ask your administrator to allow it. Meanwhile, save and close the workbook, " & _
                "and run  cgesheet open BOOK.xlsx  or  cgesheet solve BOOK.xlsx  in a terminal."
    End Select
End Function

Private Function StartPython(ByVal code As String) As String
    Dim python As String, home As String
    If Not Launching Then Exit Function
    #If Mac Then
        python = GetConfig("INTERPRETER_MAC", "")
    #Else
        python = InstalledPython()
        home = InstalledHome()
        If python = "" Then ' this add-in was made by  cgesheet addin build
            python = GetConfig("INTERPRETER_WIN", "")
            If InStrRev(python, "\") > 0 Then home = Left$(python, InStrRev(python, "\") - 1)
        End If
    #End If

    ' Without this, whatever "python" is found would run, the current folder's first.
    If Not IsFile(python) Then
        StartPython = "cgesheet cannot find its Python. Run  cgesheet addin install  in a terminal."
    ElseIf ThisWorkbook.Name Like "*[!A-Za-z0-9 ._-]*" Then
        StartPython = "Rename the add-in's file to cgesheet.xlam."
    Else
        Application.StatusBar = "cgesheet: Starting"
        #If Mac Then
            RunPython code
        #Else
            StartPython = RunOnWindows(python, home, code)
        #End If
    End If
End Function

' VBA's own file calls are ANSI, and fail in a folder whose name is not.
Private Function RunOnWindows(ByVal python As String, ByVal home As String, _
        ByVal code As String) As String
    Dim disk As Object, starter As Object, logFile As String, said As String, ending As Long
    If Not Launching Then Exit Function
    Launching = False ' Python makes Excel recalculate, so the gate is shut while it runs
    Set disk = CreateObject("Scripting.FileSystemObject")
    Set starter = CreateObject("WScript.Shell")
    logFile = disk.BuildPath(starter.ExpandEnvironmentStrings("%TEMP%"), disk.GetTempName())
    Application.EnableCancelKey = xlDisabled ' Esc stops Python, and must not stop this macro
    ending = starter.Run(WindowsCommand(home, python, code, ThisWorkbook.Name, _
        CStr(Application.Hwnd), logFile), 0, True)
    ' Python has ended. If it was killed, it could not do this itself.
    Application.StatusBar = False
    RestoreSettings
    On Error Resume Next ' it is an error to read an empty file
    said = disk.OpenTextFile(logFile).ReadAll()
    disk.DeleteFile logFile
    On Error GoTo 0
    If ending = 0 Then Exit Function
    If said = "" Then said = "It left no message. Its exit code was 0x" & Hex$(ending) & "."
    RunOnWindows = "cgesheet's Python stopped early." & vbLf & vbLf & Right$(said, 800) & _
        vbLf & vbLf & "Run  cgesheet addin status  in a terminal to see how to mend it."
End Function

Private Function IsFile(ByVal path As String) As Boolean
    Dim disk As Object
    If Not Launching Then Exit Function
    #If Mac Then
        ' Excel's sandbox hides the file, so only a full path can be asked for.
        IsFile = (Left$(path, 1) = "/")
    #Else
        Set disk = CreateObject("Scripting.FileSystemObject")
        If InStr(path, "\") > 0 Then IsFile = disk.FileExists(path)
    #End If
End Function
