<?xml version="1.0" encoding="UTF-8"?>
<!-- The session layer of JSE Volume 02, in QuickFIX's format. -->
<fix type="FIXT" major="1" minor="1" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="PossDupFlag" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="SendingTime" required="N"/>
    <field name="OrigSendingTime" required="N"/>
    <field name="ApplVerID" required="N"/>
  </header>
  <trailer>
    <field name="CheckSum" required="Y"/>
  </trailer>
  <messages>
    <message name="Heartbeat" msgtype="0" msgcat="admin">
      <field name="TestReqID" required="N"/>
    </message>
    <message name="TestRequest" msgtype="1" msgcat="admin">
      <field name="TestReqID" required="Y"/>
    </message>
    <message name="ResendRequest" msgtype="2" msgcat="admin">
      <field name="BeginSeqNo" required="Y"/>
      <field name="EndSeqNo" required="Y"/>
    </message>
    <message name="Reject" msgtype="3" msgcat="admin">
      <field name="RefSeqNum" required="Y"/>
      <field name="RefMsgType" required="N"/>
      <field name="RefTagID" required="N"/>
      <field name="SessionRejectReason" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="NewSeqNo" required="Y"/>
      <field name="GapFillFlag" required="N"/>
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="SessionStatus" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="ResetSeqNumFlag" required="N"/>
      <field name="Username" required="N"/>
      <field name="Password" required="N"/>
      <field name="NewPassword" required="N"/>
      <field name="SessionStatus" required="N"/>
      <field name="DefaultApplVerID" required="Y"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="7" name="BeginSeqNo" type="SEQNUM"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="LENGTH"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="16" name="EndSeqNo" type="SEQNUM"/>
    <field number="34" name="MsgSeqNum" type="SEQNUM"/>
    <field number="35" name="MsgType" type="STRING"/>
    <field number="36" name="NewSeqNo" type="SEQNUM"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT"/>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT">
      <value enum="1" description="REQUIRED_TAG_MISSING"/>
      <value enum="4" description="TAG_WITHOUT_VALUE"/>
      <value enum="5" description="VALUE_INCORRECT"/>
      <value enum="6" description="INCORRECT_DATA_FORMAT"/>
      <value enum="9" description="COMP_ID_PROBLEM"/>
      <value enum="11" description="INVALID_MSG_TYPE"/>
      <value enum="15" description="GROUP_OUT_OF_ORDER"/>
      <value enum="16" description="INCORRECT_GROUP_COUNT"/>
      <value enum="18" description="UNSUPPORTED_VERSION"/>
      <value enum="99" description="OTHER"/>
    </field>
    <field number="553" name="Username" type="STRING"/>
    <field number="554" name="Password" type="STRING"/>
    <field number="925" name="NewPassword" type="STRING"/>
    <field number="1128" name="ApplVerID" type="STRING"/>
    <field number="1137" name="DefaultApplVerID" type="STRING"/>
    <field number="1409" name="SessionStatus" type="INT">
      <value enum="0" description="ACTIVE"/>
      <value enum="2" description="PASSWORD_DUE_TO_EXPIRE"/>
      <value enum="4" description="LOGOUT_COMPLETE"/>
      <value enum="6" description="ACCOUNT_LOCKED"/>
      <value enum="7" description="LOGONS_NOT_ALLOWED"/>
      <value enum="8" description="PASSWORD_EXPIRED"/>
      <value enum="100" description="OTHER"/>
      <value enum="101" description="SESSION_LEVEL_FAILURE"/>
      <value enum="102" description="LOGOUT_BY_MARKET_OPERATIONS"/>
    </field>
  </fields>
</fix>
