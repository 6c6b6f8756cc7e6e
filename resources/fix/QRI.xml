<?xml version="1.0" encoding="UTF-8"?>
<!-- The Indonesia Stock Exchange's Quote Routing Interface 2.1.3, in QuickFIX's format. -->
<fix type="FIX" major="4" minor="2-JSX" servicepack="0">
  <header>
    <field name="BeginString" required="Y"/>
    <field name="BodyLength" required="Y"/>
    <field name="MsgType" required="Y"/>
    <field name="SenderCompID" required="Y"/>
    <field name="TargetCompID" required="Y"/>
    <field name="MsgSeqNum" required="Y"/>
    <field name="SenderSubID" required="N"/>
    <field name="SenderLocationID" required="N"/>
    <field name="PossDupFlag" required="N"/>
    <field name="PossResend" required="N"/>
    <field name="SendingTime" required="N"/>
    <field name="OrigSendingTime" required="N"/>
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
      <field name="RefTagID" required="N"/>
      <field name="RefMsgType" required="N"/>
      <field name="SessionRejectReason" required="N"/>
      <field name="Text" required="N"/>
    </message>
    <message name="SequenceReset" msgtype="4" msgcat="admin">
      <field name="NewSeqNo" required="Y"/>
      <field name="GapFillFlag" required="N"/>
    </message>
    <message name="Logout" msgtype="5" msgcat="admin">
      <field name="Text" required="N"/>
    </message>
    <message name="Logon" msgtype="A" msgcat="admin">
      <field name="EncryptMethod" required="Y"/>
      <field name="HeartBtInt" required="Y"/>
      <field name="ResetSeqNumFlag" required="N"/>
      <field name="UserID" required="N"/>
      <field name="CurrentPassword" required="N"/>
      <field name="LogonReply" required="N"/>
      <field name="LogonDesc" required="N"/>
    </message>
    <message name="ExecutionReport" msgtype="8" msgcat="app">
      <field name="OrderID" required="Y"/>
      <field name="SecondaryOrderID" required="N"/>
      <field name="ClOrdID" required="Y"/>
      <field name="HandlInst" required="N"/>
      <field name="OrigClOrdID" required="N"/>
      <field name="ClientID" required="Y"/>
      <field name="ExecBroker" required="Y"/>
      <group name="NoContraBrokers" required="N">
        <field name="ContraBroker" required="Y"/>
        <field name="ContraTrader" required="Y"/>
      </group>
      <field name="ExecID" required="Y"/>
      <field name="ExecTransType" required="Y"/>
      <field name="ExecType" required="Y"/>
      <field name="OrdStatus" required="Y"/>
      <field name="Account" required="Y"/>
      <field name="FutSettDate" required="Y"/>
      <field name="SettlDeliveryType" required="N"/>
      <field name="Symbol" required="Y"/>
      <field name="SymbolSfx" required="Y"/>
      <field name="SecurityID" required="Y"/>
      <field name="Side" required="Y"/>
      <field name="OrderQty" required="N"/>
      <field name="OrdType" required="N"/>
      <field name="Price" required="Y"/>
      <field name="TimeInForce" required="N"/>
      <field name="ExpireDate" required="N"/>
      <field name="ExecInst" required="N"/>
      <field name="EffectiveTime" required="N"/>
      <field name="LastPx" required="N"/>
      <field name="LeavesQty" required="Y"/>
      <field name="CumQty" required="Y"/>
      <field name="AvgPx" required="Y"/>
      <field name="TradeDate" required="N"/>
      <field name="TransactTime" required="N"/>
      <field name="Text" required="Y"/>
      <field name="ClearingAccount" required="Y"/>
      <field name="ComplianceID" required="N"/>
    </message>
    <message name="News" msgtype="B" msgcat="app">
      <group name="LinesOfText" required="Y">
        <field name="Text" required="Y"/>
        <field name="EncodedTextLen" required="Y"/>
        <field name="EncodedText" required="Y"/>
      </group>
      <field name="OrigTime" required="Y"/>
      <field name="Headline" required="Y"/>
    </message>
    <message name="TradingInfo" msgtype="h" msgcat="app">
      <field name="TradingSessionID" required="Y"/>
      <field name="TradSesStatus" required="Y"/>
      <field name="Text" required="Y"/>
    </message>
    <message name="ChangePassword" msgtype="U1" msgcat="app">
      <field name="UserID" required="Y"/>
      <field name="CurrentPassword" required="Y"/>
      <field name="NewPassword" required="Y"/>
      <field name="ReturnValue" required="N"/>
    </message>
    <message name="Subscription" msgtype="U2" msgcat="app">
      <field name="UserID" required="Y"/>
      <field name="ReqType" required="Y"/>
      <field name="SeqNum" required="Y"/>
      <field name="Last" required="N"/>
      <field name="Side" required="N"/>
      <field name="SymbolSfx" required="N"/>
      <field name="SecurityID" required="N"/>
      <field name="MarketCode" required="N"/>
      <field name="ExecBroker" required="N"/>
      <field name="ClOrdID" required="N"/>
    </message>
    <message name="SecurityReport" msgtype="U4" msgcat="app">
      <field name="RecordNumber" required="Y"/>
      <field name="SecurityID" required="Y"/>
      <field name="Symbol" required="Y"/>
      <field name="Remarks" required="Y"/>
      <field name="Remarks2" required="Y"/>
      <field name="ShortName" required="Y"/>
      <field name="Status" required="Y"/>
      <field name="SecurityTradingStatus" required="Y"/>
      <field name="MarketCode" required="Y"/>
      <field name="InstrCode" required="Y"/>
      <field name="SymbolSfx" required="Y"/>
      <field name="SectorCode" required="Y"/>
      <field name="OrderMethods" required="Y"/>
      <field name="LotSize" required="Y"/>
      <field name="MinimumStep" required="Y"/>
      <field name="FaceValue" required="Y"/>
      <field name="FaceUnit" required="Y"/>
      <field name="Earnings" required="Y"/>
      <field name="PreviousDate" required="Y"/>
      <field name="PreviousPrice" required="Y"/>
      <field name="PriceFormat" required="Y"/>
      <field name="Decimals" required="Y"/>
      <field name="QuantityLimit" required="Y"/>
      <field name="VolTraded" required="Y"/>
      <field name="ValTraded" required="Y"/>
      <field name="Yield" required="Y"/>
      <field name="AccruedInterestRate" required="Y"/>
      <field name="PrimaryDist" required="Y"/>
      <field name="ForeignLimit" required="Y"/>
      <field name="ForeignLevel" required="Y"/>
      <field name="ForeignAvail" required="Y"/>
      <field name="Index" required="Y"/>
      <field name="OpenOrders" required="Y"/>
      <field name="ListedSize" required="Y"/>
      <field name="TradeableSize" required="Y"/>
      <field name="AvgLast" required="Y"/>
      <field name="ListingDate" required="Y"/>
      <field name="DelistingDate" required="Y"/>
      <field name="CouponFreq" required="Y"/>
      <field name="LastRecord" required="Y"/>
    </message>
    <message name="SecurityChangeReport" msgtype="U5" msgcat="app">
      <field name="SeqNum" required="Y"/>
      <field name="SecIndex" required="Y"/>
      <field name="SecurityID" required="Y"/>
      <field name="SymbolSfx" required="Y"/>
      <group name="NoSecCReport" required="Y">
        <field name="SecCReportCode" required="Y"/>
        <field name="SecCReportData" required="Y"/>
      </group>
    </message>
    <message name="TradingLimit" msgtype="U6" msgcat="app">
      <field name="SeqNum" required="Y"/>
      <field name="ExecBroker" required="Y"/>
      <field name="Currency" required="Y"/>
      <field name="Tag" required="Y"/>
      <field name="Description" required="Y"/>
      <field name="OpenBal" required="Y"/>
      <field name="CurrentPos" required="Y"/>
      <field name="PlannedPos" required="Y"/>
      <field name="Limit1" required="Y"/>
      <field name="Limit1Set" required="Y"/>
      <field name="Limit2" required="Y"/>
      <field name="Limit2Set" required="Y"/>
    </message>
    <message name="Reply" msgtype="U7" msgcat="app">
      <field name="ErrorCode" required="Y"/>
      <field name="ErrorLevel" required="Y"/>
      <field name="RefErrorCode" required="Y"/>
      <field name="Text" required="Y"/>
      <field name="PreviousRequest" required="Y"/>
    </message>
  </messages>
  <components/>
  <fields>
    <field number="1" name="Account" type="STRING"/>
    <field number="6" name="AvgPx" type="PRICE"/>
    <field number="7" name="BeginSeqNo" type="SEQNUM"/>
    <field number="8" name="BeginString" type="STRING"/>
    <field number="9" name="BodyLength" type="LENGTH"/>
    <field number="10" name="CheckSum" type="STRING"/>
    <field number="11" name="ClOrdID" type="STRING"/>
    <field number="14" name="CumQty" type="QTY"/>
    <field number="15" name="Currency" type="STRING"/>
    <field number="16" name="EndSeqNo" type="SEQNUM"/>
    <field number="17" name="ExecID" type="STRING"/>
    <field number="18" name="ExecInst" type="STRING"/>
    <field number="20" name="ExecTransType" type="CHAR">
      <value enum="3" description="STATUS"/>
    </field>
    <field number="21" name="HandlInst" type="CHAR">
      <value enum="1" description="ORDER"/>
      <value enum="2" description="ADVERTISEMENT"/>
    </field>
    <field number="31" name="LastPx" type="PRICE"/>
    <field number="33" name="LinesOfText" type="NUMINGROUP"/>
    <field number="34" name="MsgSeqNum" type="SEQNUM"/>
    <field number="35" name="MsgType" type="STRING"/>
    <field number="36" name="NewSeqNo" type="SEQNUM"/>
    <field number="37" name="OrderID" type="STRING"/>
    <field number="38" name="OrderQty" type="QTY"/>
    <field number="39" name="OrdStatus" type="CHAR">
      <value enum="0" description="OPEN"/>
      <value enum="2" description="MATCHED"/>
      <value enum="4" description="WITHDRAWN"/>
      <value enum="5" description="AMENDED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="D" description="CONFIRMED"/>
      <value enum="R" description="CROSSED"/>
    </field>
    <field number="40" name="OrdType" type="CHAR">
      <value enum="1" description="MARKET"/>
      <value enum="7" description="LIMIT_OR_BETTER"/>
    </field>
    <field number="41" name="OrigClOrdID" type="STRING"/>
    <field number="42" name="OrigTime" type="UTCTIMESTAMP"/>
    <field number="43" name="PossDupFlag" type="BOOLEAN"/>
    <field number="44" name="Price" type="PRICE"/>
    <field number="45" name="RefSeqNum" type="SEQNUM"/>
    <field number="48" name="SecurityID" type="STRING"/>
    <field number="49" name="SenderCompID" type="STRING"/>
    <field number="50" name="SenderSubID" type="STRING"/>
    <field number="52" name="SendingTime" type="UTCTIMESTAMP"/>
    <field number="54" name="Side" type="CHAR">
      <value enum="1" description="BUY"/>
      <value enum="2" description="SELL"/>
    </field>
    <field number="55" name="Symbol" type="STRING"/>
    <field number="56" name="TargetCompID" type="STRING"/>
    <field number="58" name="Text" type="STRING"/>
    <field number="59" name="TimeInForce" type="CHAR">
      <value enum="0" description="DAY"/>
      <value enum="3" description="IOC"/>
      <value enum="4" description="FOK"/>
      <value enum="S" description="SESSION"/>
    </field>
    <field number="60" name="TransactTime" type="STRING"/>
    <field number="64" name="FutSettDate" type="LOCALMKTDATE"/>
    <field number="65" name="SymbolSfx" type="STRING"/>
    <field number="75" name="TradeDate" type="STRING"/>
    <field number="76" name="ExecBroker" type="STRING"/>
    <field number="97" name="PossResend" type="BOOLEAN"/>
    <field number="98" name="EncryptMethod" type="INT"/>
    <field number="108" name="HeartBtInt" type="INT"/>
    <field number="109" name="ClientID" type="STRING"/>
    <field number="112" name="TestReqID" type="STRING"/>
    <field number="122" name="OrigSendingTime" type="UTCTIMESTAMP"/>
    <field number="123" name="GapFillFlag" type="BOOLEAN"/>
    <field number="141" name="ResetSeqNumFlag" type="BOOLEAN"/>
    <field number="142" name="SenderLocationID" type="STRING"/>
    <field number="148" name="Headline" type="STRING"/>
    <field number="150" name="ExecType" type="CHAR">
      <value enum="0" description="OPEN"/>
      <value enum="2" description="MATCHED"/>
      <value enum="4" description="WITHDRAWN"/>
      <value enum="5" description="AMENDED"/>
      <value enum="6" description="PENDING_CANCEL"/>
      <value enum="R" description="CROSSED"/>
    </field>
    <field number="151" name="LeavesQty" type="QTY"/>
    <field number="158" name="AccruedInterestRate" type="INT"/>
    <field number="168" name="EffectiveTime" type="UTCTIMESTAMP"/>
    <field number="172" name="SettlDeliveryType" type="INT">
      <value enum="0" description="VERSUS_PAYMENT"/>
      <value enum="1" description="FREE"/>
    </field>
    <field number="198" name="SecondaryOrderID" type="STRING"/>
    <field number="326" name="SecurityTradingStatus" type="INT">
      <value enum="2" description="HALTED"/>
      <value enum="14" description="PRE_OPENING"/>
      <value enum="17" description="TRADING"/>
      <value enum="18" description="CLOSED"/>
      <value enum="24" description="PRE_CLOSING"/>
      <value enum="25" description="POST_TRADING"/>
    </field>
    <field number="336" name="TradingSessionID" type="STRING"/>
    <field number="337" name="ContraTrader" type="STRING"/>
    <field number="340" name="TradSesStatus" type="INT">
      <value enum="1" description="HALTED"/>
    </field>
    <field number="354" name="EncodedTextLen" type="LENGTH"/>
    <field number="355" name="EncodedText" type="STRING"/>
    <field number="371" name="RefTagID" type="INT"/>
    <field number="372" name="RefMsgType" type="STRING"/>
    <field number="373" name="SessionRejectReason" type="INT"/>
    <field number="375" name="ContraBroker" type="STRING"/>
    <field number="376" name="ComplianceID" type="STRING"/>
    <field number="382" name="NoContraBrokers" type="NUMINGROUP"/>
    <field number="432" name="ExpireDate" type="LOCALMKTDATE"/>
    <field number="440" name="ClearingAccount" type="STRING"/>
    <field number="6001" name="UserID" type="STRING"/>
    <field number="6002" name="CurrentPassword" type="STRING"/>
    <field number="6003" name="NewPassword" type="STRING"/>
    <field number="6004" name="ReturnValue" type="STRING"/>
    <field number="6005" name="RecordNumber" type="INT"/>
    <field number="6006" name="Remarks" type="STRING"/>
    <field number="6007" name="ShortName" type="STRING"/>
    <field number="6008" name="Status" type="CHAR">
      <value enum="A" description="ACTIVE"/>
      <value enum="S" description="SUSPENDED"/>
    </field>
    <field number="6009" name="MarketCode" type="STRING"/>
    <field number="6010" name="InstrCode" type="STRING"/>
    <field number="6012" name="SectorCode" type="STRING"/>
    <field number="6013" name="OrderMethods" type="STRING"/>
    <field number="6014" name="LotSize" type="QTY"/>
    <field number="6015" name="MinimumStep" type="PRICE"/>
    <field number="6018" name="FaceValue" type="PRICE"/>
    <field number="6019" name="FaceUnit" type="STRING"/>
    <field number="6020" name="Earnings" type="PRICE"/>
    <field number="6021" name="PreviousDate" type="STRING"/>
    <field number="6022" name="PreviousPrice" type="STRING"/>
    <field number="6023" name="PriceFormat" type="STRING"/>
    <field number="6024" name="Decimals" type="INT"/>
    <field number="6025" name="QuantityLimit" type="QTY"/>
    <field number="6028" name="VolTraded" type="QTY"/>
    <field number="6029" name="ValTraded" type="QTY"/>
    <field number="6030" name="Yield" type="PRICE"/>
    <field number="6032" name="PrimaryDist" type="CHAR"/>
    <field number="6033" name="ForeignLimit" type="QTY"/>
    <field number="6034" name="ForeignLevel" type="QTY"/>
    <field number="6035" name="ForeignAvail" type="QTY"/>
    <field number="6036" name="Index" type="INT"/>
    <field number="6037" name="OpenOrders" type="INT"/>
    <field number="6038" name="ListedSize" type="QTY"/>
    <field number="6039" name="TradeableSize" type="QTY"/>
    <field number="6040" name="AvgLast" type="PRICE"/>
    <field number="6041" name="ListingDate" type="STRING"/>
    <field number="6042" name="LastRecord" type="CHAR">
      <value enum="0" description="MORE"/>
      <value enum="1" description="LAST"/>
    </field>
    <field number="6044" name="SecIndex" type="INT"/>
    <field number="6045" name="NoSecCReport" type="NUMINGROUP"/>
    <field number="6046" name="SecCReportCode" type="CHAR">
      <value enum="B" description="STATUS"/>
      <value enum="C" description="BEST_BID"/>
      <value enum="D" description="BID_QUANTITY"/>
      <value enum="G" description="BEST_OFFER"/>
      <value enum="H" description="OFFER_QUANTITY"/>
      <value enum="K" description="OPEN"/>
      <value enum="L" description="HIGH"/>
      <value enum="M" description="LOWEST"/>
      <value enum="N" description="LAST"/>
      <value enum="e" description="INDIVIDUAL_INDEX"/>
    </field>
    <field number="6047" name="SecCReportData" type="STRING"/>
    <field number="6048" name="CouponFreq" type="INT"/>
    <field number="6050" name="ReqType" type="STRING">
      <value enum="O" description="ORDERS"/>
      <value enum="T" description="TRADES"/>
      <value enum="N" description="NEGOTIATED_DEALS"/>
      <value enum="L" description="TRADING_LIMIT"/>
      <value enum="E" description="SECURITIES"/>
      <value enum="C" description="SECURITY_ATTRIBUTES"/>
      <value enum="B" description="ADVERTISEMENTS"/>
    </field>
    <field number="6051" name="SeqNum" type="SEQNUM"/>
    <field number="6052" name="Last" type="SEQNUM"/>
    <field number="6054" name="Tag" type="STRING"/>
    <field number="6055" name="Description" type="STRING"/>
    <field number="6056" name="OpenBal" type="STRING"/>
    <field number="6057" name="CurrentPos" type="STRING"/>
    <field number="6058" name="PlannedPos" type="STRING"/>
    <field number="6059" name="Limit1" type="STRING"/>
    <field number="6060" name="Limit1Set" type="BOOLEAN"/>
    <field number="6061" name="Limit2" type="STRING"/>
    <field number="6062" name="Limit2Set" type="BOOLEAN"/>
    <field number="6063" name="ErrorCode" type="INT"/>
    <field number="6064" name="ErrorLevel" type="INT"/>
    <field number="6065" name="RefErrorCode" type="STRING"/>
    <field number="6066" name="PreviousRequest" type="STRING"/>
    <field number="6070" name="DelistingDate" type="STRING"/>
    <field number="6071" name="Remarks2" type="STRING"/>
    <field number="6090" name="LogonReply" type="INT">
      <value enum="1" description="PASSWORD_GOOD"/>
      <value enum="2" description="PASSWORD_DUE"/>
      <value enum="3" description="PASSWORD_EXPIRED"/>
    </field>
    <field number="6091" name="LogonDesc" type="STRING"/>
  </fields>
</fix>
